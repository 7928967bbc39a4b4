-- The regulator's own indicators for each bank and month, under its own labels.
select distinct fecha, institucion, medida as indicador, cast(valor as decimal(21, 6)) as valor, _source_file
from {{ ref('stg_sbs_indicadores') }}
where not es_total
