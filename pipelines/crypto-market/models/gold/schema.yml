version: 2

models:
  - name: dim_coins
    description: One row for each coin, over the days that are loaded.
    columns:
      - name: coin_id
        description: CoinGecko's id for the coin, from the file's name.
        data_tests: [not_null, unique]
      - name: first_tracked_date
        description: The first date with a price.
      - name: last_tracked_date
        description: The last date with a price.
      - name: total_days_tracked
        description: How many dates have a price.
      - name: all_time_low
        description: The lowest daily price loaded, US dollars.
      - name: all_time_high
        description: The highest daily price loaded, US dollars.
      - name: avg_price
        description: The mean daily price, US dollars.
      - name: avg_daily_volume
        description: The mean of the known volumes, US dollars.
      - name: price_range_pct
        description: How far the high lies above the low, %.
      - name: _loaded_at
        description: When the table was built.

  - name: dim_dates
    description: One row for each date that has a price.
    columns:
      - name: date_day
        description: Date, UTC.
        data_tests: [not_null, unique]
      - name: year
        description: Calendar year.
      - name: month
        description: 1 to 12.
      - name: day_of_month
        description: 1 to 31.
      - name: day_of_week
        description: Sunday is 1 and Saturday is 7.
      - name: week_of_year
        description: ISO week, which around New Year can belong to the neighbouring year.
      - name: quarter
        description: 1 to 4.
      - name: is_weekend
        description: Saturday or Sunday.
      - name: day_name
        description: Such as Monday.
      - name: month_name
        description: Such as January.

  - name: fact_market_daily
    description: One row for each coin and date. Windows count the coin's rows, and are shorter at the start.
    data_tests:
      - unique_combination: { columns: [coin_id, price_date] }
    columns:
      - name: coin_id
        description: CoinGecko's id for the coin, from the file's name.
        data_tests:
          - not_null
          - relationships: { to: "ref('dim_coins')", field: coin_id }
      - name: price_date
        description: Date, UTC.
        data_tests:
          - not_null
          - relationships: { to: "ref('dim_dates')", field: date_day }
      - name: price_usd
        description: Price, US dollars.
        data_tests:
          - not_null
          - accepted_range: { min_value: 0, inclusive: false }
      - name: market_cap_usd
        description: Market capitalisation, US dollars; null unless above 0.
      - name: volume_24h_usd
        description: Traded in the 24 hours before, US dollars; null unless above 0.
      - name: price_change_pct_1d
        description: Change from the coin's previous row, %, to 4 decimals.
      - name: moving_avg_7d
        description: Mean price of the last 7 rows.
      - name: moving_avg_30d
        description: Mean price of the last 30 rows.
      - name: volatility_7d
        description: Sample deviation of the last 7 prices, US dollars; null in a coin's first row.
      - name: avg_volume_7d
        description: Mean volume of the last 7 rows.
      - name: fear_greed_value
        description: The index on that date, 0 to 100; null if there is no reading.
      - name: market_sentiment
        description: The service's own label for the value.
      - name: sentiment_score
        description: The label as a number, from Extreme Fear (1) to Extreme Greed (5).
      - name: ma30_signal
        description: Whether the price exceeds the unrounded mean of the last 30 rows.
        data_tests:
          - accepted_values: { values: [ABOVE_MA30, BELOW_MA30] }
      - name: _loaded_at
        description: When the table was built.
