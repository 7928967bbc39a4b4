select * from {{ source('legacy', 'shops') }}
