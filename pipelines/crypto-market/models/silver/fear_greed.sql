-- One Fear & Greed reading for each date, from the newest load.
{%- set touched = touched_keys(ref('fear_greed_readings'), 'index_date') %}
{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key='index_date', changed_keys=touched) }}

with touched as (
  {{ touched }}
),

candidates as (
  select
    *,
    row_number() over (
      partition by index_date
      order by _loaded_at desc, reading_at desc, _source_file desc, _source_row desc, fear_greed_value, classification nulls last
    ) as precedence
  from {{ ref('fear_greed_readings') }} as readings
  join touched using (index_date)
  where reject_reason is null and not {{ is_superseded_sample('readings._source_file') }}
)

select index_date, fear_greed_value, classification, _source_file, cast(current_timestamp as timestamp) as _processed_at
from candidates
where precedence = 1
