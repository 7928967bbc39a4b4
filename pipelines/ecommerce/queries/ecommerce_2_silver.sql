-- The life of the newest orders: each checked event beside what its order came to.
with newest as (
  select * from silver.orders order by created_at desc, order_id limit 25
)

select
  order_id,
  events.timestamp,
  events.status as event_status,
  events.quality_issue,
  newest.status as order_status,
  newest.total,
  newest.processing_minutes
from newest
join silver.ecommerce_sales as events using (order_id)
order by newest.created_at desc, order_id, events.timestamp
