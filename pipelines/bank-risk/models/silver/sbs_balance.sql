-- Total assets, liabilities and equity of each bank and month: in soles, in foreign currency, and both together.
select
  fecha,
  institucion,
  moneda,
  {{ amount("'activo_' || moneda") }} as activo_total,
  {{ amount("'pasivo_' || moneda") }} as pasivo_total,
  {{ amount("'patrimonio_' || moneda") }} as patrimonio,
  _source_file
from {{ ref('stg_sbs_balance') }}
cross join (values ('MN'), ('ME'), ('TOTAL')) as currencies (moneda)
where not es_total
group by fecha, institucion, moneda, _source_file
