-- Each city's hours, scored from 0 to 1 for solar, wind and combined renewable potential.
{{ config(partition_by=['city_name', 'year']) }}

with scored as (
  select
    hours.*,
    case when hours.is_daylight then {{ scaled('hours.solar_potential_raw', 'solar.p5', 'solar.p95') }} else 0 end as solar_norm,
    {{ scaled('hours.wind_power_wm2', 'wind.p5', 'wind.p95') }} as wind_norm,
    cast(floor({{ compass_degrees('hours.wind_deg + 22.5') }} / 45) as int) as wind_sector
  from {{ ref('weather_hours') }} as hours
  left join {{ ref('weather_baselines') }} as solar
    on solar.city_name = hours.city_name and solar.month = hours.month and solar.measure = hours.solar_source
  left join {{ ref('weather_baselines') }} as wind
    on wind.city_name = hours.city_name and wind.month = hours.month and wind.measure = 'wind'
)

select
  {{ city_key('city_name') }} as city_key,
  {{ date_key('date') }} as date_key,
  {{ condition_key('weather_main', 'weather_desc') }} as condition_key,
  city_name,
  hour_ts as event_ts,
  date,
  year,
  month,
  timezone_off,
  local_hour,
  is_daylight,
  solar_norm,
  wind_norm,
  case when is_daylight then 0.6 * solar_norm + 0.4 * wind_norm else wind_norm end as rps_hour,
  solar_potential_raw,
  solar_source,
  wind_power_wm2,
  wind_speed,
  wind_deg,
  wind_sector,
  case wind_sector
    {%- for name in ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'] %}
    when {{ loop.index0 }} then '{{ name }}'
    {%- endfor %}
  end as sector_name,
  temp,
  feels_like,
  humidity,
  pressure,
  air_density,
  clouds_pct,
  uv_index,
  rain_1h,
  snow_1h,
  precip_1h,
  weather_main,
  weather_desc,
  lat,
  lon,
  n_readings
from scored
