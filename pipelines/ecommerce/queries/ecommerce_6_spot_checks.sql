-- Three figures in gold, worked out again from the events without silver.orders. Every difference should be 0.
with latest as (
  select *
  from silver.ecommerce_sales
  where data_quality_score
  qualify timestamp = max(timestamp) over (partition by order_id)
),

checks (metric, in_gold, from_events) as (
  select
    'Revenue of the best product',
    (select total_revenue from gold.top_products where ranking = 'revenue' and rank = 1),
    (select sum(total) from latest where status = 'shipped' and product_id is not null group by product_id order by 1 desc limit 1)
  union all
  select
    'Cancelled orders',
    (select sum(total_orders_cancelled) from gold.conversion_metrics),
    (select count(*) from latest where status = 'cancelled')
  union all
  select
    'Repeat customers',
    (select repeat_customer_count from gold.customer_retention),
    (select count(*) from (select customer_id from latest where status = 'shipped' group by customer_id having count(*) > 1))
)

select *, in_gold - from_events as difference from checks
