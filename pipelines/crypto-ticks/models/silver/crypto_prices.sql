-- One price for each coin and moment. Of several, the latest call wins, then the newest load.
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key=['symbol', 'last_updated'],
  changed_keys=superseded_sample('symbol, last_updated'),
  partition_by='date'
) }}

{%- set columns %}
  symbol, last_updated, price_usd, market_cap, volume_24h, percent_change_24h,
  api_call_timestamp, is_sample, _source_file, _source_row, _loaded_at
{%- endset %}

with arrived as (
  select {{ columns }} from ({{ new_entries() }}) as entries where reject_reason is null
),

-- The stored price competes with the new ones on equal terms, so the result is that of a full refresh.
candidates as (
  select * from arrived
  {%- if is_incremental() %}
  union all
  select {{ columns }} from {{ this }} as stored semi join arrived using (symbol, last_updated, is_sample)
  {%- endif %}
),

ranked as (
  select
    *,
    row_number() over (
      partition by symbol, last_updated
      order by api_call_timestamp desc nulls last, _loaded_at desc, _source_file desc, _source_row desc, price_usd
    ) as precedence
  from candidates
)

select {{ columns }}, cast(last_updated as date) as date
from ranked
where precedence = 1
