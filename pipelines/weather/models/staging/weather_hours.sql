-- The observations averaged to one row for each city and hour, before scoring.
{{ config(materialized='ephemeral') }}

{%- set means = [
  'temp', 'feels_like', 'humidity', 'pressure', 'wind_speed', 'clouds_pct', 'uv_index',
  'rain_1h', 'snow_1h', 'precip_1h', 'air_density', 'wind_power_wm2'
] %}

with readings as (
  select *, {{ start_of('hour', 'event_ts') }} as hour_ts from {{ ref('weather_observations') }}
),

averaged as (
  select
    city,
    hour_ts,
    min(event_ts) as event_ts,
    count(*) as n_readings,
    {%- for name in means %}
    avg({{ name }}) as {{ name }},
    {%- endfor %}
    avg(solar_potential_raw) as solar_mean,
    -- Directions are averaged as vectors: between 350 and 10 degrees lies north, not south.
    avg(sin(radians(wind_deg))) as eastward,
    avg(cos(radians(wind_deg))) as northward
  from readings
  group by city, hour_ts
),

-- What cannot be averaged comes from the hour's first reading.
labelled as (
  select
    averaged.*,
    earliest.timezone_off,
    earliest.local_hour,
    earliest.is_daylight,
    earliest.lat,
    earliest.lon,
    coalesce(earliest.weather_main, 'Unknown') as weather_main,
    coalesce(earliest.weather_desc, 'unknown') as weather_desc,
    cast(earliest.{{ 'local_ts' if var('day_boundary') == 'local' else 'event_ts' }} as date) as date
  from averaged
  join readings as earliest on earliest.city = averaged.city and earliest.event_ts = averaged.event_ts
)

select
  city as city_name,
  hour_ts,
  date,
  cast(year(date) as int) as year,
  cast(month(date) as int) as month,
  timezone_off,
  local_hour,
  is_daylight,
  lat,
  lon,
  n_readings,
  weather_main,
  weather_desc,
  {{ means | join(', ') }},
  -- The two solar sources have different scales, so an hour with any UV reading uses those alone.
  coalesce(uv_index, solar_mean) as solar_potential_raw,
  case when uv_index is not null then 'uv' else 'clouds' end as solar_source,
  -- Opposite winds cancel and leave no direction.
  case when abs(eastward) + abs(northward) > 1e-9
    then round({{ compass_degrees('round(degrees(atan2(eastward, northward)), 6)') }}, 6)
  end as wind_deg
from labelled
