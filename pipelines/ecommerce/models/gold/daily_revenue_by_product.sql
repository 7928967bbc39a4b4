-- What each product earned on each day, by the day that its orders shipped.
{% set touched = touched_dates(ref('silver.orders'), 'shipped_date') %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key='date',
  changed_keys=touched,
  partition_by='date'
) }}

select
  shipped_date as date,
  product_id,
  min(product_name) as product_name,
  {{ money_sum('total') }} as total_revenue,
  count(*) as total_orders,
  cast(sum(quantity) as bigint) as total_quantity_sold,
  {{ ratio('sum(total)', 'count(*)') }} as avg_order_value,
  min(price) as min_price,
  max(price) as max_price
from {{ ref('silver.orders') }}
where status = 'shipped' and {{ is_touched('shipped_date', touched) }}
group by shipped_date, product_id
