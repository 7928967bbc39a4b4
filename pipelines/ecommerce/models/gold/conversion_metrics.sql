-- How many of the orders created on each day have since shipped or been cancelled.
{% set touched = touched_dates(ref('silver.orders'), 'created_date') %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key='date',
  changed_keys=touched,
  partition_by='date'
) }}

with days as (
  select
    created_date as date,
    count(*) as total_orders_created,
    count(*) filter (where status = 'shipped') as total_orders_shipped,
    count(*) filter (where status = 'cancelled') as total_orders_cancelled
  from {{ ref('silver.orders') }}
  where {{ is_touched('created_date', touched) }}
  group by created_date
)

select
  *,
  {{ percentage('total_orders_shipped', 'total_orders_created') }} as conversion_rate,
  {{ percentage('total_orders_cancelled', 'total_orders_created') }} as cancellation_rate
from days
