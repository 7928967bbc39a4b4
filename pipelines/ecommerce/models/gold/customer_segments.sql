-- Customers grouped by what they have spent on shipped orders.
with segments as (
  select
    segment,
    count(*) as customer_count,
    sum(total_spent) as total_revenue,
    sum(count(*)) over () as all_customers
  from {{ ref('ecommerce_customers') }}
  group by segment
)

select
  segment,
  customer_count,
  total_revenue,
  {{ ratio('total_revenue', 'customer_count') }} as avg_customer_value,
  {{ percentage('customer_count', 'all_customers') }} as segment_percentage
from segments
order by avg_customer_value desc
