-- For each load, bronze = silver + rejected + duplicates. Rows are unaccounted for only until silver next runs.
with outcomes as (
  select ingestion_timestamp, 'bronze' as outcome from bronze.ecommerce_sales
  union all select ingestion_timestamp, 'silver' from silver.ecommerce_sales
  union all select ingestion_timestamp, 'rejected' from silver.ecommerce_sales_rejected
  union all select ingestion_timestamp, 'duplicate' from silver.ecommerce_sales_duplicates
)

select
  ingestion_timestamp,
  count(*) filter (where outcome = 'bronze') as bronze,
  count(*) filter (where outcome = 'silver') as silver,
  count(*) filter (where outcome = 'rejected') as rejected,
  count(*) filter (where outcome = 'duplicate') as duplicates,
  bronze - silver - rejected - duplicates as difference
from outcomes
group by ingestion_timestamp
having bronze > 0
order by ingestion_timestamp desc
