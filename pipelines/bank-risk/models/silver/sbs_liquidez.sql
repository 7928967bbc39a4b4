-- Liquid assets and short-term liabilities of each bank and month, in each currency.
select
  fecha,
  institucion,
  moneda,
  {{ amount("'activos_' || moneda") }} as activos_liquidos,
  {{ amount("'pasivos_' || moneda") }} as pasivos_liquidos,
  _source_file
from {{ ref('stg_sbs_liquidez') }}
cross join (values ('MN'), ('ME')) as currencies (moneda)
where not es_total
group by fecha, institucion, moneda, _source_file
