-- Where the orders created on each day stand now. Every day lists all five statuses.
{% set touched = touched_dates(ref('silver.orders'), 'created_date') %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key='date',
  changed_keys=touched,
  partition_by='date'
) }}

with found as (
  select created_date as date, status, count(*) as orders, {{ money_sum('total') }} as revenue
  from {{ ref('silver.orders') }}
  where {{ is_touched('created_date', touched) }}
  group by created_date, status
),

days as (
  select date, sum(orders) as orders_that_day from found group by date
)

select
  date,
  status,
  coalesce(orders, 0) as status_count,
  {{ percentage('coalesce(orders, 0)', 'orders_that_day') }} as status_percentage,
  coalesce(revenue, 0) as total_revenue_by_status
from days
cross join (values {{ known_statuses() }}) as statuses (status)
left join found using (date, status)
