-- Names each file that loaded but gives no score, which is how a renamed column shows.
{{ config(severity='warn') }}

select
  {{ input_place() }} as file,
  'No row has a temperature, a pressure and a wind speed, so none gets a wind score.' as message,
  {{ remedy(
    'In a CSV file, check that those columns are named temp, pressure and wind_speed.',
    'In a flat event, check that they are named temp_c, pressure and wind_speed.'
  ) }} as hint
from {{ ref('weather_files') }}
where n_rows > n_rejected and n_with_wind_power = 0 and not is_replaced
