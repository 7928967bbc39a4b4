-- One row for each customer with a shipped order, so that four gold tables need not each sum all the orders.
{{ config(change_data_feed=true) }}

with spending as (
  select
    customer_id,
    {{ money_sum('total') }} as total_spent,
    count(*) as order_count,
    min(created_date) as first_order_date,
    max(created_date) as last_order_date
  from {{ ref('silver.orders') }}
  where status = 'shipped'
  group by customer_id
)

select
  *,
  case
    when total_spent > 500 then 'high_value'
    when total_spent >= 100 then 'medium_value'
    else 'low_value'
  end as segment
from spending
