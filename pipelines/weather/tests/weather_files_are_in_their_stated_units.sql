-- Names each file that was refused because it cannot be metric.
{{ config(severity='warn') }}

select
  {{ input_place() }} as file,
  'No rows were used. The ' || refusal || '.' as message,
  'If it is in Fahrenheit and mph, move it under inbox/weather/units=imperial/ and run again.' as hint
from {{ ref('weather_files') }}
where refusal is not null and not is_replaced
