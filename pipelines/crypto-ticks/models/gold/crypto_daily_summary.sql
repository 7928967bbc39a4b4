-- Open, close, high and low for each coin and date. Only dates with a changed tick are worked out again.
{%- set touched %}select distinct date, symbol from {{ changes(ref('crypto_prices')) }}{% endset %}
{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key=['date', 'symbol'], changed_keys=touched) }}

with touched as (
  {{ touched }}
),

days as (
  select
    date,
    symbol,
    {{ price_statistics() }},
    -- Each tick's volume already covers 24 hours, so a sum would count the same trades again and again.
    max_by(volume_24h, case when volume_24h is not null then last_updated end) as volume_24h
  from {{ ref('crypto_prices') }}
  join touched using (date, symbol)
  group by date, symbol
)

select *, 100 * (close_price_usd - open_price_usd) / open_price_usd as change_pct
from days
