-- depends_on: {{ ref('customers') }}
select * from {{ source('crm', 'people') }}
