{{ config(materialized='incremental', unique_key='id', partition_by='region', change_data_feed=true) }}

select id, arg_max(region, _source_file) as region, arg_max(amount, _source_file) as amount
from {{ changes(source('bronze', 'sales')) }}
where _change_type = 'insert'
group by id
