-- Daily prices, each with its change from the coin's previous row.
{{ config(materialized='view') }}

with lagged as (
  select *, lag(price_usd) over (partition by coin_id order by price_date) as prev_day_price
  from {{ ref('daily_prices') }}
)

select *, round((price_usd - prev_day_price) / prev_day_price * 100, 4) as price_change_pct_1d
from lagged
