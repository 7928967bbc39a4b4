{{ config(materialized='incremental', unique_key='id') }}
select id, customer_id, method, ordered_at, amount,
  with_vat(amount) as gross,
  ordered_at::date in (select day from main.holidays) as on_holiday,
  {{ size_of('quantity') }} as size
  {% if is_incremental() %}, 'left out, as on_schema_change is ignore' as extra{% endif %}
from {{ ref('priced') }}
{% if is_incremental() %} where ordered_at >= (select max(ordered_at) from {{ this }}) {% endif %}
