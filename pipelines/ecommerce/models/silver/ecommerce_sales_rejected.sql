-- The events that cannot be used at all, each as it came and with the first reason.
{{ config(materialized='incremental', incremental_strategy='append', change_data_feed=true) }}

with rejects as (
  select *, {{ address_parts() }} as address
  from ({{ screened(arrivals(source('bronze', 'ecommerce_sales'))) }}) as events
  where reject_reason is not null
)

select
  reject_reason,
  order_id,
  timestamp,
  product_id,
  product_name,
  quantity,
  price,
  total,
  customer_id,
  customer_email,
  payment_method,
  address as shipping_address,
  status,
  cancellation_reason,
  ingestion_timestamp,
  ingestion_date,
  _source_file,
  _source_row
from rejects
