-- The ten best products by revenue and the ten best by units, summed from the daily table and not from every order.
with products as (
  select
    product_id,
    max_by(product_name, date) filter (where product_name is not null) as product_name,
    sum(total_revenue) as total_revenue,
    cast(sum(total_quantity_sold) as bigint) as quantity_sold
  from {{ ref('daily_revenue_by_product') }}
  where product_id is not null
  group by product_id
),

ranked as (
  select 'revenue' as ranking, row_number() over (order by total_revenue desc, product_id) as rank, * from products
  union all
  select 'quantity', row_number() over (order by quantity_sold desc, product_id), * from products
)

select ranking, cast(rank as int) as rank, product_id, product_name, total_revenue, quantity_sold
from ranked
where rank <= 10
order by ranking desc, rank
