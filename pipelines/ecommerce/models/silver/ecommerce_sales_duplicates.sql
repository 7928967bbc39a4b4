-- The bronze rows that lost to a newer copy of the same event: the same order at the same instant.
{{ config(
  materialized='incremental',
  incremental_strategy='merge',
  unique_key=['ingestion_timestamp', '_source_file', '_source_row'],
  change_data_feed=true
) }}

-- Old and new copies of an event compete on equal terms, so the result is that of a full refresh.
with candidates as (
  select *
  from {{ source('bronze', 'ecommerce_sales') }}
  {%- if is_incremental() %}
  where order_id in (select order_id from {{ arrivals(source('bronze', 'ecommerce_sales')) }})
  {%- endif %}
),

-- Only the keys are sorted, which costs far less than sorting whole events.
copies as (
  select
    order_id, event_time, ingestion_timestamp, _source_file, _source_row,
    row_number() over (
      partition by order_id, event_time
      order by ingestion_timestamp desc, _source_file desc, _source_row desc
    ) as precedence
  from ({{ screened('candidates') }}) as events
  where reject_reason is null
)

select order_id, event_time as timestamp, ingestion_timestamp, _source_file, _source_row
from copies
where precedence > 1
