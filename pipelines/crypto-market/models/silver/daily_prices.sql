-- One price for each coin and date: from the newest load, and within it the latest point.
{%- set touched = touched_keys(ref('price_points'), 'coin_id, price_date') %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key=['coin_id', 'price_date'],
  changed_keys=touched
) }}

with touched as (
  {{ touched }}
),

-- A reply ends with the price at the time of the request, so its last date has two points.
candidates as (
  select
    *,
    row_number() over (
      partition by coin_id, price_date
      order by _loaded_at desc, point_at desc, _source_file desc, _source_row desc
    ) as precedence
  from {{ ref('price_points') }} as points
  join touched using (coin_id, price_date)
  where reject_reason is null and not {{ is_superseded_sample('points._source_file') }}
)

select
  coin_id,
  price_date,
  price_usd,
  market_cap_usd,
  volume_24h_usd,
  _source_file,
  cast(current_timestamp as timestamp) as _processed_at
from candidates
where precedence = 1
