-- One row on the customers who came back: those with more than one shipped order.
with totals as (
  select
    count(*) as customers,
    count(*) filter (where order_count > 1) as repeat_customers,
    sum(total_spent) as revenue,
    coalesce(sum(total_spent) filter (where order_count > 1), 0) as repeat_revenue
  from {{ ref('ecommerce_customers') }}
)

select
  repeat_customers as repeat_customer_count,
  customers - repeat_customers as one_time_customer_count,
  {{ percentage('repeat_customers', 'customers') }} as repeat_customer_percentage,
  repeat_revenue as repeat_customer_revenue,
  {{ percentage('repeat_revenue', 'revenue') }} as repeat_customer_revenue_percentage
from totals
