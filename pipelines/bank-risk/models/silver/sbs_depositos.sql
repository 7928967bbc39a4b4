-- Total deposits of each bank and month.
select fecha, institucion, {{ amount("'depositos_totales'") }} as depositos_totales, _source_file
from {{ ref('stg_sbs_depositos') }}
where not es_total
group by fecha, institucion, _source_file
