-- Soles to the dollar in each month.
select fecha, valor as tipo_cambio, _source_file
from {{ ref('stg_tipo_cambio') }}
where valor is not null
