-- One row for each coin, with its range and averages over the days that are loaded.
select
  coin_id,
  min(price_date) as first_tracked_date,
  max(price_date) as last_tracked_date,
  count(*) as total_days_tracked,
  min(price_usd) as all_time_low,
  max(price_usd) as all_time_high,
  round(avg(price_usd), 2) as avg_price,
  round(avg(volume_24h_usd), 2) as avg_daily_volume,
  round((max(price_usd) - min(price_usd)) / min(price_usd) * 100, 2) as price_range_pct,
  cast(current_timestamp as timestamp) as _loaded_at
from {{ ref('stg_prices') }}
group by coin_id
order by coin_id
