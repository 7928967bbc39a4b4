-- Regulatory capital of each bank and month.
select fecha, institucion, {{ amount("'patrimonio_monto'") }} as patrimonio_monto, _source_file
from {{ ref('stg_sbs_patrimonio') }}
where not es_total
group by fecha, institucion, _source_file
