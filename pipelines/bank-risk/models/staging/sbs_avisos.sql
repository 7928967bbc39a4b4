-- Everything that is wrong with the loaded files, until it is corrected.
{%- for report in ['liquidez', 'depositos', 'creditos', 'patrimonio', 'capital', 'indicadores', 'balance'] %}
select _source_file, aviso from {{ ref('stg_sbs_' ~ report) }} where aviso is not null
union
{%- endfor %}
select _source_file, aviso from {{ ref('stg_tipo_cambio') }} where aviso is not null
union
select
  _source_file,
  'The loans of ' || institucion || ' in ' || {{ year_month('fecha') }} || ' do not add up to their total.'
from {{ ref('sbs_creditos') }}
where abs(vigentes + reestructurados + refinanciados + atrasados - total_creditos) > 3
