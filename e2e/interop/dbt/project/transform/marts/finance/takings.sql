select customer_id,
  {%- for method in var('methods') %}
  sum(case when method = '{{ method }}' then amount else 0 end) as {{ adapter.quote(method | title ~ ' total') }}{{ ',' if not loop.last }}
  {%- endfor %},
  {{ bakery.to_cents('sum(amount)') }} as cents
from {{ ref('orders') }} group by 1
