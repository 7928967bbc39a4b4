select * from {{ source('till', 'orders') }} where ordered_at >= '{{ var("first_day") }}'
