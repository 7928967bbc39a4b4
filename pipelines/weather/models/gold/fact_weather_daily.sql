-- Each city's days: mean scores, weather totals, and how much of the day was observed.
{{ config(partition_by=['city_name', 'year']) }}

with days as (
  select
    city_key, date_key, city_name, date, year, month,
    count(*) as hours_observed,
    count(case when is_daylight then 1 end) as hours_daylight,
    avg(case when is_daylight then solar_norm end) as solar_idx_day,
    avg(wind_norm) as wind_idx_day,
    avg(rps_hour) as rps_day,
    sum(precip_1h) as precip_1d_sum,
    avg(clouds_pct) as avg_clouds,
    avg(humidity) as avg_humidity,
    max(temp) as max_temp,
    min(temp) as min_temp,
    count(case when solar_norm > 0.6 then 1 end) / nullif(count(solar_norm), 0) as pct_sunny_hours,
    count(case when wind_norm > 0.6 then 1 end) / nullif(count(wind_norm), 0) as pct_windy_hours,
    avg(lat) as lat,
    avg(lon) as lon,
    max(timezone_off) as timezone_off
  from {{ ref('fact_weather_hourly') }}
  group by city_key, date_key, city_name, date, year, month
),

{% if var('daylight') == 'solar' -%}
-- Every hour of each day, observed or not, in epoch seconds.
clock as (
  select
    city_key, date_key, lat, lon,
    {{ to_epoch('cast(date as timestamp)') }} + 3600 * hour_of_day
      {%- if var('day_boundary') == 'local' %} - 3600 * floor(timezone_off / 3600){% endif %} as moment
  from days
  cross join (select {{ each_integer(0, 23) }} as hour_of_day) as hours
),

expected as (
  select city_key, date_key, count(case when {{ sun_height('moment', 'lat', 'lon') }} > 0 then 1 end) as sunlit_hours
  from clock
  where lat is not null and lon is not null
  group by city_key, date_key
),

covered as (
  -- A polar night has no daylight to miss, so it is judged on all of its hours.
  select
    *,
    case when sunlit_hours = 0 then hours_observed / 24 else hours_daylight / coalesce(sunlit_hours, 13) end as coverage
  from days
  left join expected using (city_key, date_key)
)
{%- else -%}
covered as (
  select *, hours_daylight / 13 as coverage from days
)
{%- endif %}

select
  city_key, date_key, city_name, date, year, month,
  hours_observed, hours_daylight, solar_idx_day, wind_idx_day, rps_day,
  precip_1d_sum, avg_clouds, avg_humidity, max_temp, min_temp, pct_sunny_hours, pct_windy_hours,
  least(coverage, 1) as day_coverage_pct,
  {{ coverage_quality('coverage') }} as coverage_quality
from covered
