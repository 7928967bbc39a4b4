-- Which months of each report are in silver, and whether they are the synthetic sample's.
{%- for model, report in [
  ('sbs_creditos', 'B-2315 loans'),
  ('sbs_depositos', 'B-2344 deposits'),
  ('sbs_liquidez', 'B-2340 liquidity'),
  ('sbs_capital', 'B-2402 capital ratio'),
  ('sbs_balance', 'B-2201 balance sheet'),
  ('sbs_patrimonio', 'B-2370 regulatory capital'),
  ('sbs_indicadores', 'B-2401 indicators'),
  ('tipo_cambio', 'Exchange rate'),
] %}
select
  '{{ report }}' as informe,
  count(distinct fecha) as meses,
  min(fecha) as desde,
  max(fecha) as hasta,
  bool_and({{ is_sample() }}) as es_muestra
from {{ ref(model) }}
{{ 'union all' if not loop.last }}
{%- endfor %}
