-- Each day's shipped revenue, beside what became of the orders created on it.
with shipped as (
  select date, sum(total_revenue) as shipped_revenue from gold.daily_revenue_by_product group by date
)

select date, shipped_revenue, total_orders_created, conversion_rate, cancellation_rate
from shipped
full join gold.conversion_metrics using (date)
order by date desc
