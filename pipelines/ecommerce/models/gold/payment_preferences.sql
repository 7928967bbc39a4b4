-- How shipped orders are paid for. Sums and counts can be added up from the daily table; its averages cannot.
with methods as (
  select
    payment_method,
    cast(sum(order_count) as bigint) as orders,
    sum(total_revenue) as revenue,
    sum(sum(order_count)) over () as all_orders
  from {{ ref('revenue_by_payment_method') }}
  group by payment_method
)

select
  payment_method,
  orders as payment_method_usage_count,
  {{ percentage('orders', 'all_orders') }} as payment_method_percentage,
  {{ ratio('revenue', 'orders') }} as avg_order_value_by_method,
  revenue as total_revenue_by_method
from methods
order by orders desc, payment_method nulls last
