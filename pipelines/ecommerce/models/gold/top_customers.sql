-- The twenty customers who have spent the most on shipped orders.
with best as (
  select * from {{ ref('ecommerce_customers') }} order by total_spent desc, customer_id limit 20
),

emails as (
  select
    customer_id,
    customer_email,
    row_number() over (partition by customer_id order by created_at desc, order_id) as recency
  from {{ ref('silver.orders') }}
  where status = 'shipped' and customer_email is not null and customer_id in (select customer_id from best)
),

-- Tenure runs to the newest order and not to today, so the same events always give the same table.
newest as (
  select max(created_date) as newest_date from {{ ref('silver.orders') }}
)

select
  cast(row_number() over (order by total_spent desc, best.customer_id) as int) as rank,
  best.customer_id,
  customer_email,
  total_spent,
  order_count,
  {{ ratio('total_spent', 'order_count') }} as avg_order_value,
  first_order_date,
  last_order_date,
  cast({{ days_between('first_order_date', 'newest_date') }} as int) as customer_tenure_days
from best
cross join newest
left join emails on emails.customer_id = best.customer_id and recency = 1
order by rank
