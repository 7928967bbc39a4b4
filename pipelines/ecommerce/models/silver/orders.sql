-- One row for each order, from its passing events. Sum revenue here: every event repeats its order's total.
{% set touched %}select order_id from {{ changes(ref('silver.ecommerce_sales')) }}{% endset %}

-- A correction can fail an order's only event. No row is then selected for it, so changed_keys must remove the old one.
{% set spoilt %}{{ touched }} where not data_quality_score{% endset %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key='order_id',
  changed_keys=spoilt,
  partition_by='created_date',
  change_data_feed=true
) }}

{% set attributes -%}
  cancellation_reason, product_id, product_name, quantity, price, total, customer_id, customer_email, payment_method,
  shipping_street, shipping_city, shipping_state, shipping_zip_code, shipping_country
{%- endset %}

with
{%- if is_incremental() %} touched as ({{ touched }}),

stored as (
  select * from {{ this }} where order_id in (select order_id from touched)
),

held as (
  select order_id, timestamp from {{ ref('silver.ecommerce_sales') }} where order_id in (select order_id from stored)
),

-- Events expire and orders do not. A stored time whose event is gone stands in for it, so a late event adds to the order.
remembered as (
  {%- for moment in ['created_at', 'pending_at', 'shipped_at', 'updated_at'] %}
  {{ 'union ' if not loop.first }}select *, {{ moment }} as timestamp from stored
  {%- endfor %}
),

expired as (
  select
    *,
    case timestamp when updated_at then status when pending_at then 'pending' when shipped_at then 'shipped' end as step
  from remembered
  anti join held using (order_id, timestamp)
  where timestamp is not null
),
{% endif %} events as {{ read_at_each_use() if not is_incremental() }} (
  select order_id, timestamp, status as step, status, {{ attributes }}
  from {{ ref('silver.ecommerce_sales') }}
  where data_quality_score and {{ is_touched('order_id', 'select order_id from touched') }}
  {%- if is_incremental() %}
  union all
  select order_id, timestamp, step, coalesce(step, status), {{ attributes }} from expired
  {%- endif %}
),

milestones as (
  select
    order_id,
    min(timestamp) as created_at,
    max(timestamp) as updated_at,
    min(case when step = 'pending' then timestamp end) as pending_at,
    min(case when step = 'shipped' then timestamp end) as shipped_at
  from events
  group by order_id
)

select
  latest.order_id,
  status,
  {{ attributes }},
  created_at,
  updated_at,
  pending_at,
  shipped_at,
  {{ microseconds_between('pending_at', 'shipped_at') }} / 6e7 as processing_minutes,
  cast(created_at as date) as created_date,
  cast(shipped_at as date) as shipped_date
from events as latest
join milestones on milestones.order_id = latest.order_id and milestones.updated_at = latest.timestamp
