-- Risk-weighted assets and the global capital ratio of each bank and month.
select
  fecha,
  institucion,
  {{ amount("'activos_ponderados'") }} as activos_ponderados,
  cast(max(case when medida = 'ratio_capital_global' then valor end) as decimal(21, 6)) as ratio_capital_global,
  _source_file
from {{ ref('stg_sbs_capital') }}
where not es_total
group by fecha, institucion, _source_file
