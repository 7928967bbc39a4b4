title: Crypto market
description: Daily prices in US dollars, their trend and swings, and the market's mood. Dates are UTC.
order: 10

filters:
  - name: coin
    label: Coin
    options: |
      select coin_id
      from gold.fact_market_daily
      group by coin_id
      order by arg_max(market_cap_usd, price_date) desc nulls last, coin_id

  - name: days
    label: Period
    # Counted back from the coin's last price, so that old data still fills the charts.
    options: |
      values (30, 'Last 30 days'), (90, 'Last 90 days'), (365, 'Last year'), (100000, 'All')
    default: 365

tiles:
  - title: Price
    width: 3
    summary: as_of
    sql: |
      select
        round(price_usd, greatest(2, 3 - floor(log10(price_usd)))::int) as price,
        concat(format('{:+.1f}% on ', price_change_pct_1d), strftime(price_date, '%-d %b %Y')) as as_of
      from gold.fact_market_daily
      where coin_id = $coin
      order by price_date desc
      limit 1
    chart:
      type: kpi
      value: { column: price, unit: USD }

  - title: Return over the period
    width: 3
    summary: since
    sql: |
      select
        100 * (arg_max(price_usd, price_date) / arg_min(price_usd, price_date) - 1) as change,
        strftime(min(price_date), 'Since %-d %b %Y') as since
      from gold.fact_market_daily
      join gold.dim_coins using (coin_id)
      where coin_id = $coin and last_tracked_date - price_date < $days
    chart:
      type: kpi
      value: { column: change, unit: '%', decimals: 1 }

  - title: Against the 30-day average
    width: 3
    summary: trend
    sql: |
      select
        100 * (price_usd / avg(price_usd) over (order by price_date rows 29 preceding) - 1) as distance,
        if(ma30_signal = 'ABOVE_MA30', 'Above its trend', 'Below its trend') as trend
      from gold.fact_market_daily
      where coin_id = $coin
      order by price_date desc
      limit 1
    chart:
      type: kpi
      value: { column: distance, unit: '%', decimals: 1 }

  - title: Fear & Greed
    width: 3
    summary: mood
    sql: |
      select fear_greed_value, market_sentiment || strftime(price_date, ' on %-d %b %Y') as mood
      from gold.fact_market_daily
      where coin_id = $coin and fear_greed_value is not null
      order by price_date desc
      limit 1
    chart:
      type: kpi
      value: { column: fear_greed_value, unit: of 100 }

  - title: How is the price moving?
    width: 8
    summary: answer
    sql: |
      select
        facts.*,
        format('Above its 30-day average on {:.0f}% of days', 100 * avg((ma30_signal = 'ABOVE_MA30')::int) over ()) as answer
      from gold.fact_market_daily as facts
      join gold.dim_coins using (coin_id)
      where coin_id = $coin and last_tracked_date - price_date < $days
      order by price_date
    chart:
      type: line
      x: { column: price_date, label: '' }
      y:
        - { column: price_usd, label: Price, unit: USD, decimals: 2, color: grey }
        - { column: moving_avg_7d, label: 7-day average, unit: USD, decimals: 2, color: blue }
        - { column: moving_avg_30d, label: 30-day average, unit: USD, decimals: 2, color: orange }
      tooltip:
        - { column: price_change_pct_1d, label: Change, unit: '%', decimals: 2 }

  - title: Which coin swings most?
    width: 4
    summary: answer
    # In dollars, the dearest coin would always look the wildest, and volatility_7d is too coarse for a cheap one.
    sql: |
      with weeks as (
        select *, 100 * stddev_samp(price_usd) over last_7 / avg(price_usd) over last_7 as swing
        from gold.fact_market_daily
        window last_7 as (partition by coin_id order by price_date rows 6 preceding)
      )
      select
        coin_id,
        avg(swing) as volatility,
        stddev_samp(price_change_pct_1d) as daily_deviation,
        if(coin_id = $coin, 'Chosen coin', 'Others') as standing,
        format('Widest: {}, at {:.1f}% of its price', first(coin_id) over wildest, max(volatility) over ()) as answer
      from weeks
      join gold.dim_coins using (coin_id)
      where last_tracked_date - price_date < $days
      group by coin_id
      window wildest as (order by volatility desc nulls last, coin_id)
      order by volatility desc nulls last, coin_id
    chart:
      type: bar
      horizontal: true
      x: { column: coin_id, label: '' }
      y: { column: volatility, label: Mean 7-day volatility, unit: '%', decimals: 1 }
      labels: true
      color_by: standing
      colors: { Chosen coin: blue, Others: grey }
      tooltip:
        - { column: daily_deviation, label: Deviation of daily returns, unit: '%', decimals: 2 }

  - title: How has the mood moved?
    width: 4
    summary: answer
    sql: |
      select
        price_date,
        fear_greed_value,
        market_sentiment,
        format(
          'Greedy on {:.0f}% of days, fearful on {:.0f}%',
          100 * avg((sentiment_score > 3)::int) over (),
          100 * avg((sentiment_score < 3)::int) over ()
        ) as answer
      from gold.fact_market_daily
      join gold.dim_coins using (coin_id)
      where coin_id = $coin and last_tracked_date - price_date < $days
      order by price_date
    chart:
      type: line
      x: { column: price_date, label: '' }
      y: { column: fear_greed_value, label: Fear & Greed, color: purple }
      y_axis: { min: 0, max: 100 }
      references:
        - { at: 50 }
      tooltip:
        - { column: market_sentiment, label: Mood }

  - title: Do returns follow the mood?
    width: 4
    summary: answer
    sql: |
      select
        price_date,
        fear_greed_value,
        price_change_pct_1d,
        corr(price_change_pct_1d, fear_greed_value) over () as correlation,
        if(isfinite(correlation), format('Correlation {:.2f} over {:,} days', correlation, count(*) over ()), null) as answer
      from gold.fact_market_daily
      join gold.dim_coins using (coin_id)
      where coin_id = $coin and last_tracked_date - price_date < $days
        and fear_greed_value is not null and price_change_pct_1d is not null
    chart:
      type: scatter
      x: { column: fear_greed_value, label: Fear & Greed }
      y: { column: price_change_pct_1d, label: Daily return, unit: '%', decimals: 2, color: blue }
      references:
        - { at: 0 }
      tooltip:
        - { column: price_date, label: Date }

  - title: What does a day return in each mood?
    width: 4
    summary: answer
    sql: |
      select
        market_sentiment,
        avg(price_change_pct_1d) as mean_return,
        count(*) as days,
        if(mean_return < 0, 'Loss', 'Gain') as outcome,
        format('Best in {}, at {:+.2f}%', first(market_sentiment) over (order by mean_return desc), max(mean_return) over ()) as answer
      from gold.fact_market_daily
      join gold.dim_coins using (coin_id)
      where coin_id = $coin and last_tracked_date - price_date < $days
        and sentiment_score is not null and price_change_pct_1d is not null
      group by market_sentiment, sentiment_score
      order by sentiment_score desc
    chart:
      type: bar
      horizontal: true
      x: { column: market_sentiment, label: '' }
      y: { column: mean_return, label: Mean return on the same day, unit: '%', decimals: 2 }
      labels: true
      color_by: outcome
      colors: { Gain: blue, Loss: orange }
      tooltip:
        - { column: days, label: Days }
