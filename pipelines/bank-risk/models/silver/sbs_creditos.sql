-- Direct loans of each bank and month, by how well they are being repaid.
with statuses as (
  select
    fecha,
    institucion,
    {%- for name in [
      'vigentes_corto_plazo', 'vigentes_largo_plazo', 'reestructurados', 'refinanciados',
      'vencidos', 'cobranza_judicial', 'total_creditos'
    ] %}
    {{ amount(name | literal) }} as {{ name }},
    {%- endfor %}
    -- A part with no value counts as nothing only where the other parts already make the total.
    abs(sum(case when medida = 'total_creditos' then valor else -valor end)) <= 3 as is_complete,
    _source_file
  from {{ ref('stg_sbs_creditos') }}
  where not es_total
  group by fecha, institucion, _source_file
)

select
  fecha,
  institucion,
  {%- for name, one, other in [
    ('vigentes', 'vigentes_corto_plazo', 'vigentes_largo_plazo'),
    ('atrasados', 'vencidos', 'cobranza_judicial')
  ] %}
  {{ one }},
  {{ other }},
  coalesce(cast({{ one }} + {{ other }} as decimal(18, 3)), case when is_complete then coalesce({{ one }}, {{ other }}) end) as {{ name }},
  {%- endfor %}
  reestructurados,
  refinanciados,
  total_creditos,
  _source_file
from statuses
