-- One checked reading for each city and moment, with its local time and its raw solar and wind potential.
{{ config(
  materialized='incremental',
  incremental_strategy='merge',
  unique_key=['city', 'event_ts'],
  partition_by=['city', 'event_year']
) }}

with touched as (
  select distinct city, dt from {{ changes(ref('weather_readings')) }} where reject_reason is null
),

-- Old and new readings of a moment compete on equal terms, so the result is that of a full refresh.
candidates as (
  select
    *,
    row_number() over (
      partition by city, dt
      -- In a file the first row is the primary one. In a stream the later event wins, however the batches fall.
      order by is_sample, _loaded_at desc, _source_file desc, case when src_system = 'stream' then -_source_row else _source_row end
    ) as precedence
  from {{ ref('weather_readings') }}
  join touched using (city, dt)
  where reject_reason is null
),

timed as (
  select
    *,
    {{ from_epoch('dt') }} as event_ts,
    {{ from_epoch('dt + timezone_off') }} as local_ts,
    100 * pressure / (287.058 * (temp + 273.15)) as air_density
  from candidates
  where precedence = 1
),

lit as (
  select
    *,
    {%- if var('daylight') == 'solar' %}
    -- A reading without a position falls back on the clock.
    coalesce({{ sun_height('dt', 'lat', 'lon') }} > 0, hour(local_ts) between 7 and 19) as is_daylight
    {%- else %}
    hour(local_ts) between 7 and 19 as is_daylight
    {%- endif %}
  from timed
)

select
  city,
  event_ts,
  cast(event_ts as date) as event_date,
  cast(year(event_ts) as int) as event_year,
  cast(month(event_ts) as int) as event_month,
  cast(day(event_ts) as int) as event_day,
  cast(timezone_off as int) as timezone_off,
  local_ts,
  cast(hour(local_ts) as int) as local_hour,
  is_daylight,
  lat,
  lon,
  temp,
  feels_like,
  humidity,
  pressure,
  wind_speed,
  wind_deg,
  clouds_pct,
  uv_index,
  rain_1h,
  snow_1h,
  rain_1h + snow_1h as precip_1h,
  weather_main,
  weather_desc,
  coalesce(uv_index, case when is_daylight then 1 - clouds_pct / 100 else 0 end) as solar_potential_raw,
  case when uv_index is not null then 'uv' else 'clouds' end as solar_source,
  air_density,
  0.5 * air_density * power(wind_speed, 3) as wind_power_wm2,
  {{ band('clouds_pct', [20, 40, 60, 80]) }} as cloud_bin,
  {{ band('wind_speed', [3, 6, 9, 12]) }} as wind_bin,
  {{ band('humidity', [40, 60, 80, 90]) }} as humidity_bin,
  src_system,
  _source_file,
  _source_row,
  _loaded_at
from lit
