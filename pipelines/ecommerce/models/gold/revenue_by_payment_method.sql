-- How each day's shipped orders were paid for.
{% set touched = touched_dates(ref('silver.orders'), 'shipped_date') %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key='date',
  changed_keys=touched,
  partition_by='date'
) }}

with methods as (
  select
    shipped_date as date,
    payment_method,
    {{ money_sum('total') }} as total_revenue,
    count(*) as order_count,
    sum(count(*)) over (partition by shipped_date) as orders_that_day
  from {{ ref('silver.orders') }}
  where status = 'shipped' and {{ is_touched('shipped_date', touched) }}
  group by shipped_date, payment_method
)

select
  date,
  payment_method,
  total_revenue,
  order_count,
  {{ ratio('total_revenue', 'order_count') }} as avg_order_value,
  {{ percentage('order_count', 'orders_that_day') }} as payment_method_percentage
from methods
