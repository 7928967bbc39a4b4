-- One typed and checked row for each event. A newer copy of an event replaces the older one.
-- Its rejects are built first, for the test that reconciles it with bronze: {{ ref('ecommerce_sales_rejected') }}
{{ config(
  materialized='incremental',
  incremental_strategy='merge',
  unique_key=['order_id', 'timestamp'],
  partition_by=['silver_ingestion_date', 'status'],
  change_data_feed=true
) }}

with newest as (
  select *
  from ({{ screened(arrivals(source('bronze', 'ecommerce_sales'))) }}) as events
  anti join {{ ref('ecommerce_sales_duplicates') }} as duplicates using (ingestion_timestamp, _source_file, _source_row)
  where reject_reason is null
),

-- Amounts are checked as they were sent, to six decimals, and stored to the cent.
typed as (
  select
    *,
    {{ address_parts() }} as address,
    {{ to_decimal('price', 2) }} as price_amount,
    {{ to_decimal('price', 6) }} as sent_price,
    {{ to_decimal('total', 6) }} as sent_total,
    {{ to_decimal('quantity', 6) }} as sent_quantity
  from newest
),

-- A cast alone would round 2.6 units to 3.
counted as (
  select *, case when sent_quantity % 1 = 0 then try_cast(sent_quantity as int) end as units
  from typed
),

checked as (
  select
    *,
    case
      when sent_price is null or units is null then 'invalid_price_or_quantity'
      when sent_total is null or abs(sent_total - cast(sent_price as decimal(24, 6)) * units) > 0.01 then 'total_mismatch'
      when status is null or status not in ({{ known_statuses() }}) then 'unknown_status'
      when event_time > ingestion_timestamp + interval 5 minute then 'future_timestamp'
    end as quality_issue
  from counted
)

select
  order_id,
  event_time as timestamp,
  product_id,
  product_name,
  units as quantity,
  price_amount as price,
  total_amount as total,
  customer_id,
  customer_email,
  payment_method,
  address.street as shipping_street,
  address.city as shipping_city,
  address.state as shipping_state,
  address.zip_code as shipping_zip_code,
  address.country as shipping_country,
  -- Delta cannot tell an empty partition value from null.
  nullif(status, '') as status,
  cancellation_reason,
  quality_issue is null as data_quality_score,
  quality_issue,
  coalesce(sent_price % 0.01 <> 0 or sent_total % 0.01 <> 0, false) as is_rounded,
  ingestion_timestamp,
  ingestion_date,
  -- Not the clock's time, which would make a full refresh give other rows and other partitions.
  ingestion_timestamp as silver_ingestion_timestamp,
  ingestion_date as silver_ingestion_date,
  _source_file,
  _source_row
from checked
