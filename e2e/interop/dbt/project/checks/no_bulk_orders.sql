select * from {{ ref('orders') }} where size = 'bulk'
