select name, sum(amount) * {{ var('rate') | literal }} as points, interval 1 day as term
from {{ ref('orders') }}
join {{ ref('regions') }} on code = region
group by name
