-- How long shipped orders took, from pending to shipped, for each customer segment.
with durations as (
  select segment, {{ microseconds_between('pending_at', 'shipped_at') }} as took
  from {{ ref('silver.orders') }}
  join {{ ref('ecommerce_customers') }} using (customer_id)
  where status = 'shipped'
),

-- In whole microseconds, so that nothing is rounded before the last step.
segments as (
  select segment, sum(took) as in_all, count(took) as orders, median(took) as middle, min(took) as fastest, max(took) as slowest
  from durations
  group by segment
)

select
  segment as customer_segment,
  {{ minutes('in_all', 'orders') }} as avg_processing_time_minutes,
  {{ minutes('middle') }} as median_processing_time_minutes,
  {{ minutes('fastest') }} as min_processing_time_minutes,
  {{ minutes('slowest') }} as max_processing_time_minutes
from segments
order by customer_segment
