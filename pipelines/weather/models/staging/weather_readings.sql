-- Every bronze record once, typed and in metric units, with the reason if it cannot be used.
{{ config(materialized='incremental', incremental_strategy='append') }}

{%- set measures = [
  'lat', 'lon', 'temp', 'feels_like', 'dew_point', 'humidity', 'pressure', 'wind_speed', 'wind_deg', 'clouds',
  'uv_index', 'rain_1h', 'rain_3h', 'snow_1h', 'snow_3h'
] %}
{%- set ranges = [
  ['temp_c', 'temp', -90, 60], ['humidity', 'humidity', 0, 100], ['clouds', 'clouds', 0, 100],
  ['pressure', 'pressure', 300, 1100], ['wind_ms', 'wind_speed', 0, 120],
  ['lat', 'lat', -90, 90], ['lon', 'lon', -180, 180], ['timezone', 'timezone', -64800, 64800]
] %}

with arrived as (
  {%- for table, is_stream in [['openweather', 'false'], ['openweather_stream', 'true']] %}
  select record, _source_file, _source_hash, _source_row, _loaded_at, {{ is_stream }} as is_stream
  from {{ changes(source('bronze', table)) }}
  where _change_type = 'insert'
  {{ 'union all' if not loop.last }}
  {%- endfor %}
),

fields as (
  {{ openweather_fields('arrived') }}
),

-- What the folders say about each file.
folders as (
  select
    _source_file,
    {{ folder_value('_source_file', 'city', '[-=][^/]+') }} as city_folder,
    coalesce(lower({{ folder_value('_source_file', 'units=', 'metric|imperial') }}), {{ var('units') | literal }}) as stated_units
  from (select distinct _source_file from arrived) as paths
),

files as (
  select
    _source_file,
    stated_units,
    _source_file like 'sample/%' as is_sample,
    case substr(city_folder, 1, 1)
      when '=' then {{ percent_decode('substr(city_folder, 2)') }}
      when '-' then {{ title_case("translate(substr(city_folder, 2), '-_', '  ')") }}
    end as folder_city
  from folders
),

typed as (
  select
    *,
    coalesce({{ filled('folder_city') }}, payload_city) as city,
    {%- for name in measures %}
    {{ to_number(name ~ '_text') }} as {{ name }},
    {%- endfor %}
    {{ to_whole_number('dt_text') }} as dt,
    {{ to_whole_number('timezone_text') }} as timezone
  from fields
  join files using (_source_file)
),

-- No air is at 150 degrees Celsius or Fahrenheit. OpenWeather pairs kelvin with metres a second.
with_units as (
  select
    *,
    case
      when coalesce(temp, feels_like) > 150 and not is_celsius then 'kelvin'
      when is_stream then 'metric'
      else stated_units
    end as units
  from typed
),

converted as (
  select
    *,
    {{ to_celsius('temp', 'units') }} as temp_c,
    {{ to_celsius('feels_like', 'units') }} as feels_like_c,
    case when units = 'imperial' then wind_speed * 0.44704 else wind_speed end as wind_ms,
    -- By how many points the stated humidity is better explained if the temperatures are Fahrenheit.
    case when units = 'metric' and abs(temp) <= 150 and abs(dew_point) <= 150 and humidity between 0 and 100 then
      abs(humidity - {{ magnus_humidity('temp', 'dew_point') }})
      - abs(humidity - {{ magnus_humidity(fahrenheit_to_celsius('temp'), fahrenheit_to_celsius('dew_point')) }})
    end as fahrenheit_fit
  from with_units
),

-- A file arrives in one commit, so all of its rows are here to judge it by. A stream's events are judged one by one.
not_metric as (
  select
    _source_file, _source_hash, _loaded_at,
    case
      when 100 * count(case when temp_c not between -90 and 60 then 1 end) > count(temp_c)
        then 'over 1 % of its temperatures are outside -90..60'
      -- Humidity comes in whole points, so half a point proves nothing.
      when avg(fahrenheit_fit) > 0.5 then 'its dew points fit its humidity better as Fahrenheit'
    end as evidence
  from converted
  where stated_units = 'metric' and not is_stream
  group by _source_file, _source_hash, _loaded_at
),

judged as (
  select
    *,
    case
      {%- if not var('use_sample') %}
      when is_sample then 'sample data is switched off'
      {%- endif %}
      when evidence is not null then 'file cannot be metric: ' || evidence
      when dt_text is null then 'no time'
      when dt is null then 'dt is not a whole number: ' || dt_text
      when dt not between 0 and 4102444799 then 'dt is outside the years 1970..2099: ' || dt_text
      when city is null then 'no city'
      when shape_fault is not null then shape_fault
      when timezone is null and timezone_text is not null then 'timezone is not a whole number: ' || timezone_text
      {%- for name in measures %}
      when {{ name }} is null and {{ name }}_text is not null then '{{ name }} is not a number: ' || {{ name }}_text
      {%- endfor %}
      {%- for column, name, low, high in ranges %}
      when {{ column }} not between {{ low }} and {{ high }} then '{{ name }} is outside {{ low }}..{{ high }}: ' || {{ name }}_text
      {%- endfor %}
      {%- for name in ['uv_index', 'rain_1h', 'rain_3h', 'snow_1h', 'snow_3h'] %}
      when {{ name }} < 0 then '{{ name }} is negative: ' || {{ name }}_text
      {%- endfor %}
    end as reject_reason
  from converted
  left join not_metric using (_source_file, _source_hash, _loaded_at)
)

select
  city,
  case when dt between 0 and 4102444799 then dt end as dt,
  coalesce(timezone, 0) as timezone_off,
  lat,
  lon,
  temp_c as temp,
  feels_like_c as feels_like,
  humidity,
  pressure,
  wind_ms as wind_speed,
  wind_deg,
  clouds as clouds_pct,
  uv_index,
  coalesce(rain_1h, rain_3h / 3, 0) as rain_1h,
  coalesce(snow_1h, snow_3h / 3, 0) as snow_1h,
  weather_main,
  weather_desc,
  units as source_units,
  src_system,
  is_sample,
  reject_reason,
  case when reject_reason is not null then record end as rejected_record,
  _source_file,
  _source_hash,
  _source_row,
  _loaded_at
from judged
