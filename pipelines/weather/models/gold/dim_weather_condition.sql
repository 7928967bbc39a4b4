-- One row for each condition and description that was observed.
with conditions as (
  select distinct coalesce(weather_main, 'Unknown') as weather_main, coalesce(weather_desc, 'unknown') as weather_desc
  from {{ ref('weather_observations') }}
)

select {{ condition_key('weather_main', 'weather_desc') }} as condition_key, weather_main, weather_desc
from conditions
order by weather_main, weather_desc
