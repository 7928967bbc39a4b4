version: 2

models:
  - name: crypto_hourly_stats
    description: Prices of each coin in each hour that has a tick.
    data_tests:
      - unique_combination: { columns: [hour, symbol] }
    columns:
      - name: hour
        description: Start of the hour, UTC.
      - name: symbol
        description: CoinGecko's id for the coin.
      - name: open_price_usd
        description: The earliest price.
      - name: close_price_usd
        description: The latest price.
      - name: avg_price_usd
        description: Mean of the ticks' prices.
      - name: max_price_usd
        description: The highest price.
      - name: min_price_usd
        description: The lowest price.
      - name: price_volatility
        description: Sample deviation of the prices, US dollars; null for one tick.
      - name: tick_count
        description: Number of ticks.

  - name: crypto_daily_summary
    description: Prices of each coin on each date that has a tick.
    data_tests:
      - unique_combination: { columns: [date, symbol] }
    columns:
      - name: date
        description: Date, UTC.
      - name: symbol
        description: CoinGecko's id for the coin.
      - name: open_price_usd
        description: The earliest price.
      - name: close_price_usd
        description: The latest price.
      - name: avg_price_usd
        description: Mean of the ticks' prices.
      - name: max_price_usd
        description: The highest price.
      - name: min_price_usd
        description: The lowest price.
      - name: price_volatility
        description: Sample deviation of the prices, US dollars; null for one tick.
      - name: tick_count
        description: Number of ticks.
      - name: volume_24h
        description: The day's last known volume over 24 hours, US dollars. Never sum it.
      - name: change_pct
        description: From open to close, in percent.

  - name: dim_crypto
    description: One row for each coin.
    columns:
      - name: crypto_key
        description: The MD5 of the symbol.
        data_tests: [unique]
      - name: symbol
        description: CoinGecko's id for the coin.
      - name: first_date
        description: Date of the earliest tick.
      - name: last_date
        description: Date of the latest tick.
      - name: latest_price_usd
        description: Price of the latest tick.
      - name: tick_count
        description: Number of ticks.

  - name: dim_time
    description: One row for each minute that has a tick.
    columns:
      - name: time_key
        description: The minute, as yyyymmddhhmm.
      - name: minute_start
        description: Start of the minute, UTC.
      - name: date
        description: Date, UTC.
      - name: year
        description: Year.
      - name: month
        description: Month, 1 to 12.
      - name: day
        description: Day of the month.
      - name: hour
        description: Hour, 0 to 23.
      - name: minute
        description: Minute, 0 to 59.
      - name: day_of_week
        description: Sunday is 1 and Saturday is 7.
      - name: is_weekend
        description: Whether it is Saturday or Sunday.

  - name: fact_crypto_prices
    description: One row for each tick.
    columns:
      - name: crypto_key
        description: The coin, in dim_crypto.
      - name: time_key
        description: The minute, in dim_time.
      - name: last_updated
        description: The price's own time, or else the call's; UTC.
      - name: date
        description: Date, UTC.
      - name: price_usd
        description: Price, US dollars.
      - name: market_cap
        description: Market capitalisation, US dollars.
      - name: volume_24h
        description: Traded in the 24 hours before, US dollars. Never sum it.
      - name: percent_change_24h
        description: Change over the 24 hours before, in percent.
