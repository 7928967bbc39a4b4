-- Names each file with readings that belong to no city.
{{ config(severity='warn') }}

select
  {{ input_place() }} as file,
  'Rows that name no city were rejected: ' || n_without_city || ' of ' || n_rows || '.' as message,
  {{ remedy(
    'Move the file into a city folder, such as inbox/weather/city-new-york/, and run again.',
    'Give each event a city, or a name if it is a whole reply.'
  ) }} as hint
from {{ ref('weather_files') }}
where n_without_city > 0 and not is_replaced
