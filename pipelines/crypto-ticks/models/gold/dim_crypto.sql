-- One row for each coin. It sums the daily rows, which are few, and not the ticks.
{%- set touched %}select distinct symbol from {{ changes(ref('crypto_daily_summary')) }}{% endset %}
{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key='symbol', changed_keys=touched) }}

select
  {{ crypto_key('symbol') }} as crypto_key,
  symbol,
  min(date) as first_date,
  max(date) as last_date,
  max_by(close_price_usd, date) as latest_price_usd,
  cast(sum(tick_count) as bigint) as tick_count
from {{ ref('crypto_daily_summary') }}
where symbol in ({{ touched }})
group by symbol
