-- Shipped revenue in each gold table that covers all of it, against silver. Every difference should be 0.
with in_gold (table_name, revenue) as (
  select 'daily_revenue_by_product', sum(total_revenue) from gold.daily_revenue_by_product
  union all select 'hourly_order_trends', sum(revenue_per_hour) from gold.hourly_order_trends
  union all select 'order_status_distribution', sum(total_revenue_by_status) from gold.order_status_distribution where status = 'shipped'
  union all select 'revenue_by_payment_method', sum(total_revenue) from gold.revenue_by_payment_method
  union all select 'customer_segments', sum(total_revenue) from gold.customer_segments
  union all select 'payment_preferences', sum(total_revenue_by_method) from gold.payment_preferences
)

select
  table_name,
  coalesce(revenue, 0) as gold_revenue,
  silver_revenue,
  gold_revenue - silver_revenue as difference
from in_gold
cross join (select coalesce(sum(total), 0) as silver_revenue from silver.orders where status = 'shipped')
order by table_name
