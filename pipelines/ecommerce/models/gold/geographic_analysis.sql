-- The ten states that the most orders were shipped to.
select
  shipping_state,
  count(*) as order_count_by_state,
  {{ money_sum('total') }} as revenue_by_state,
  {{ ratio('sum(total)', 'count(*)') }} as avg_order_value_by_state,
  count(distinct customer_id) as unique_customers_by_state
from {{ ref('silver.orders') }}
where status = 'shipped' and shipping_state <> ''
group by shipping_state
order by order_count_by_state desc, shipping_state
limit 10
