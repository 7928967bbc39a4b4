-- Money is kept to the cent. This names each file with amounts that had to be rounded for that.
{{ config(severity='warn') }}

select
  case when _source_file like 'kafka/%' then _source_file else 'inbox/ecommerce/' || _source_file end as file,
  'Events with a price or total that was rounded to the cent: ' || count(*) || '.' as message,
  'They have is_rounded in silver.ecommerce_sales, and bronze has the amounts as sent.' as hint
from {{ ref('silver.ecommerce_sales') }}
where is_rounded
group by _source_file
