-- One row for each coin and date, with moving averages, volatility and the market's mood on that date.
with windowed as (
  select
    *,
    avg(price_usd) over last_7 as mean_7,
    avg(price_usd) over last_30 as mean_30,
    min(price_usd) over last_30 as low_30,
    stddev_samp(price_usd) over last_7 as deviation_7,
    avg(volume_24h_usd) over last_7 as volume_7
  from {{ ref('stg_prices') }}
  window
    last_7 as (partition by coin_id order by price_date rows between 6 preceding and current row),
    last_30 as (partition by coin_id order by price_date rows between 29 preceding and current row)
)

select
  coin_id,
  price_date,
  price_usd,
  market_cap_usd,
  volume_24h_usd,
  price_change_pct_1d,
  round(mean_7, 2) as moving_avg_7d,
  round(mean_30, 2) as moving_avg_30d,
  round(deviation_7, 2) as volatility_7d,
  round(volume_7, 2) as avg_volume_7d,
  fear_greed_value,
  classification as market_sentiment,
  sentiment_score,
  -- The mean of equal prices can come out a hair below them, which must not count as a rise.
  case when price_usd > mean_30 and price_usd > low_30 then 'ABOVE_MA30' else 'BELOW_MA30' end as ma30_signal,
  cast(current_timestamp as timestamp) as _loaded_at
from windowed
left join {{ ref('stg_fear_greed') }} as sentiment on sentiment.index_date = windowed.price_date
order by coin_id, price_date
