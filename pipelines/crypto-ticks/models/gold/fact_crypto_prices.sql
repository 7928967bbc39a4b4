-- One row for each tick, with the keys of its coin and its minute.
{%- set removed %}
  select {{ crypto_key('symbol') }} as crypto_key, last_updated from {{ changes(ref('crypto_prices')) }} where _change_type = 'delete'
{%- endset %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key=['crypto_key', 'last_updated'],
  changed_keys=removed,
  partition_by='date'
) }}

select
  {{ crypto_key('symbol') }} as crypto_key,
  {{ time_key('last_updated') }} as time_key,
  last_updated,
  date,
  price_usd,
  market_cap,
  volume_24h,
  percent_change_24h
from {{ changes(ref('crypto_prices')) }}
where _change_type = 'insert'
