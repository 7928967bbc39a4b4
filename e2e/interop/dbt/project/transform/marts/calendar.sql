select id,
  {%- for part in ['day', 'week', 'month', 'quarter'] %}
  {{ dbt.dateadd(part, -2, 'ordered_at') }} as back_{{ part }},
  {{ dbt.datediff("date '2024-03-09'", 'ordered_at', part) }} as since_{{ part }},
  {{ dbt.date_trunc(part, 'ordered_at') }} as start_of_{{ part }},
  {{ dbt.last_day('ordered_at', part) }} as end_of_{{ part }},
  {%- endfor %}
  {{ dbt.hash(dbt.concat(['sku', "'-'", 'id'])) }} as key,
  {{ dbt.split_part('ordered_at::text', "' '", 2) }} as clock,
  {%- for type in [dbt.type_string(), dbt.type_int(), dbt.type_bigint(), dbt.type_float(), dbt.type_numeric(), dbt.type_boolean()] %}
  {{ dbt.safe_cast('quantity', type) }} as typed_{{ loop.index }},
  {%- endfor %}
  {{ dbt.current_timestamp() }} > ordered_at as is_past
from {{ ref('stg_orders') }}
