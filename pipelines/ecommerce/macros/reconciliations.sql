{# Each bronze row is an event in silver, a reject or a duplicate. Counted for each load that bronze still holds
   and silver has reached, since the two run on different schedules. #}
{% test accounts_for_bronze(model) %}
with outcomes as (
  select ingestion_timestamp, count(*) as arrived, 0 as settled
  from {{ source('bronze', 'ecommerce_sales') }}
  group by ingestion_timestamp
  {%- for table in [model, ref('ecommerce_sales_rejected'), ref('ecommerce_sales_duplicates')] %}
  union all
  select ingestion_timestamp, 0, count(*) from {{ table }} group by ingestion_timestamp
  {%- endfor %}
),

loads as (
  select
    ingestion_timestamp,
    sum(arrived) as arrived,
    sum(settled) as settled,
    max(case when sum(settled) > 0 then ingestion_timestamp end) over () as reached
  from outcomes
  group by ingestion_timestamp
)

select
  'The load of ' || ingestion_timestamp || ' has ' || arrived || ' rows in bronze, but ' || settled
    || ' in silver with its rejects and duplicates.' as message,
  'Run the whole silver layer. If that does not mend it, add --full-refresh.' as hint
from loads
where arrived > 0 and arrived <> settled and ingestion_timestamp <= reached
{% endtest %}

{# The column sums, to the cent, to the value of the shipped orders in silver. #}
{% test adds_up_to_shipped_revenue(model, column_name) %}
select
  'Shipped revenue is ' || in_silver || ' in silver.orders, but {{ column_name }} adds up to ' || in_gold || '.' as message,
  'Run the gold layer, which may be behind silver. If that does not mend it, add --full-refresh.' as hint
from (select coalesce(sum(total), 0) as in_silver from {{ ref('silver.orders') }} where status = 'shipped') as expected
cross join (select coalesce(sum({{ column_name }}), 0) as in_gold from {{ model }}) as actual
where in_silver <> in_gold
{% endtest %}
