-- The dollar's rate in each month, and its change since the month before.
with rates as {{ in_use('tipo_cambio') }}

select
  rates.id_fecha,
  2 as id_moneda,
  rates.tipo_cambio,
  100 * (cast(rates.tipo_cambio as double) / earlier.tipo_cambio - 1) as variacion_pct
from rates
-- Joined by month and not with lag(), which would reach across a gap in the series.
left join rates as earlier on earlier.id_fecha = rates.id_fecha - 1
