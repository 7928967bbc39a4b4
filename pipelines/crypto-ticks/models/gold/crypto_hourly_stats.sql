-- Open, close, high and low for each coin and hour. Only hours with a changed tick are worked out again.
{%- set touched %}
  select distinct {{ start_of('hour', 'last_updated') }} as hour, symbol, date from {{ changes(ref('crypto_prices')) }}
{%- endset %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key=['hour', 'symbol'],
  changed_keys='select hour, symbol from (' ~ touched ~ ') as touched'
) }}

with touched as (
  {{ touched }}
),

ticks as (
  select *, {{ start_of('hour', 'last_updated') }} as hour from {{ ref('crypto_prices') }}
)

select
  hour,
  symbol,
  {{ price_statistics() }}
from ticks
-- Silver is partitioned by date, so joining on it too passes over the other days' files.
join touched using (date, hour, symbol)
group by hour, symbol
