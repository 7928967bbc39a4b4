-- One row for each order, from its passing events. Sum revenue here: every event repeats its order's total.
{% set touched %}select order_id from {{ changes(ref('silver.ecommerce_sales')) }}{% endset %}

-- A correction can fail an order's only event. No row is then selected for it, so changed_keys must remove the old
-- one. Looking for orders whose latest event now fails is much cheaper than reading the changes a second time.
{% set spoilt %}
  select stored.order_id
  from {{ this }} as stored
  join {{ ref('silver.ecommerce_sales') }} as events on events.order_id = stored.order_id and events.timestamp = stored.updated_at
  where not events.data_quality_score
{% endset %}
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

-- Events expire and orders do not. A stored time whose event is gone stands in for it, so a late event adds to the order.
remembered as (
  select distinct
    stored.*,
    case moment when 1 then created_at when 2 then pending_at when 3 then shipped_at else updated_at end as timestamp
  from {{ this }} as stored
  cross join (values (1), (2), (3), (4)) as moments (moment)
  where order_id in (select order_id from touched)
),

expired as (
  select
    *,
    case timestamp when updated_at then status when pending_at then 'pending' when shipped_at then 'shipped' end as step
  from remembered
  anti join {{ ref('silver.ecommerce_sales') }} as held using (order_id, timestamp)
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
