title: Crypto ticks
description: Prices in US dollars as they arrive. Go live to see them move. Times are UTC.
order: 11

filters:
  - name: coin
    label: Coin
    options: select symbol from gold.dim_crypto order by symbol

# Every window is counted back from the last tick, so that old data still fills the charts.
tiles:
  - title: Price
    width: 3
    summary: as_of
    sql: |
      select
        round(price_usd, greatest(2, 4 - floor(log10(price_usd)))::int) as price,
        strftime(last_updated, '%H:%M:%S on %-d %b %Y') as as_of
      from silver.crypto_prices
      where symbol = $coin
      order by last_updated desc
      limit 1
    chart:
      type: kpi
      value: { column: price, unit: USD }

  - title: Change on the day
    width: 3
    summary: since
    sql: |
      select change_pct, strftime(date, 'Since the first tick of %-d %b') as since
      from gold.crypto_daily_summary
      where symbol = $coin
      order by date desc
      limit 1
    chart:
      type: kpi
      value: { column: change_pct, unit: '%', decimals: 2 }

  - title: Volume
    width: 3
    summary: period
    sql: |
      select volume_24h / 1e6 as millions, 'Over the last 24 hours' as period
      from gold.crypto_daily_summary
      where symbol = $coin
      order by date desc
      limit 1
    chart:
      type: kpi
      value: { column: millions, unit: million USD, decimals: 0 }

  - title: Ticks
    width: 3
    summary: rejected
    sql: |
      select
        sum(tick_count) as ticks,
        format('Of all coins; {:,} rejected', (select count(*) from silver.crypto_prices_rejected)) as rejected
      from gold.dim_crypto
    chart:
      type: kpi
      value: ticks

  - title: Live price
    width: 7
    summary: answer
    sql: |
      with latest as (
        select last_updated, price_usd
        from silver.crypto_prices
        where symbol = $coin
        order by last_updated desc
        limit 120
      )
      select *, format('The last {} ticks', count(*) over ()) as answer
      from latest
      where last_updated > (select max(last_updated) from latest) - interval 4 hour
      order by last_updated
    chart:
      type: line
      x: { column: last_updated, label: '' }
      y: { column: price_usd, label: Price, unit: USD, color: blue }

  - title: All coins
    width: 5
    sql: |
      select symbol, price_usd, percent_change_24h, strftime(last_updated, '%H:%M:%S') as updated
      from gold.fact_crypto_prices
      join gold.dim_crypto using (crypto_key)
      where date = last_date
      qualify last_updated = max(last_updated) over (partition by symbol)
      order by market_cap desc nulls last, symbol
    chart:
      type: table
      columns:
        - { column: symbol, label: Coin }
        - { column: price_usd, label: Price, unit: USD }
        - { column: percent_change_24h, label: 24 h, unit: '%', decimals: 2 }
        - { column: updated, label: Updated }

  - title: Hourly open, high, low and close
    width: 12
    summary: answer
    sql: |
      with recent as (
        select *
        from gold.crypto_hourly_stats
        where symbol = $coin
        qualify hour > max(hour) over () - interval 48 hour
      )
      select *, format('Hours that closed up: {} of {}', count_if(close_price_usd > open_price_usd) over (), count(*) over ()) as answer
      from recent
      order by hour
    chart:
      type: candlestick
      x: { column: hour, label: '' }
      open: { column: open_price_usd, label: Open, unit: USD }
      high: { column: max_price_usd, label: High }
      low: { column: min_price_usd, label: Low }
      close: { column: close_price_usd, label: Close }
      y_axis: { label: Price, unit: USD }
      tooltip:
        - { column: tick_count, label: Ticks }
