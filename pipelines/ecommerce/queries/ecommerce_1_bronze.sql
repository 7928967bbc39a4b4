-- The newest events, as they came.
select *
from bronze.ecommerce_sales
order by ingestion_timestamp desc, _source_file desc, _source_row desc
limit 100
