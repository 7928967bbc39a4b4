{{ config(materialized='ephemeral') }}
select o.*, o.quantity * p.price as amount
from {{ ref('stg_orders') }} as o join {{ ref('bakery', 'products') }} as p using (sku)
