-- Orders placed and orders shipped in each hour. One order can count in two hours, and on two dates.
{% set touched %}
  select distinct case when placed then cast(pending_at as date) else shipped_date end as date
  from {{ changes(ref('silver.orders')) }}
  cross join (values (true), (false)) as moments (placed)
{% endset %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key='date',
  changed_keys=touched,
  partition_by='date'
) }}

with
{%- if is_incremental() %} touched as ({{ touched }}),
{% endif %} created as (
  select cast(pending_at as date) as date, hour(pending_at) as hour, count(*) as orders
  from {{ ref('silver.orders') }}
  where pending_at is not null and {{ is_touched('cast(pending_at as date)', 'select date from touched') }}
  group by cast(pending_at as date), hour(pending_at)
),

completed as (
  select
    shipped_date as date,
    hour(shipped_at) as hour,
    count(*) as orders,
    {{ money_sum('total') }} as revenue,
    sum({{ microseconds_between('pending_at', 'shipped_at') }}) as microseconds,
    count(pending_at) as timed_orders
  from {{ ref('silver.orders') }}
  where status = 'shipped' and {{ is_touched('shipped_date', 'select date from touched') }}
  group by shipped_date, hour(shipped_at)
)

select
  date,
  cast(hour as int) as hour,
  coalesce(created.orders, 0) as orders_created_count,
  coalesce(completed.orders, 0) as orders_completed_count,
  coalesce(revenue, 0) as revenue_per_hour,
  case when completed.orders is null then 0 else {{ minutes('microseconds', 'timed_orders') }} end as avg_processing_time_minutes
from created
full join completed using (date, hour)
