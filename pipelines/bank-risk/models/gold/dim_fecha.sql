-- Every month from the first to the last of the reports in use.
with span as (
  select min(desde) as desde, max(hasta) as hasta
  from {{ ref('sbs_informes') }}
  where es_muestra = (select bool_and(es_muestra) from {{ ref('sbs_informes') }})
),

ids as (
  select {{ each_integer(month_id('desde'), month_id('hasta')) }} as id_fecha from span
),

months as (
  select cast(id_fecha as int) as id_fecha, cast(2016 + floor((id_fecha - 1) / 12) as int) as anio from ids
)

select
  id_fecha,
  make_date(anio, id_fecha - (anio - 2016) * 12, 1) as fecha,
  anio,
  id_fecha - (anio - 2016) * 12 as mes
from months
