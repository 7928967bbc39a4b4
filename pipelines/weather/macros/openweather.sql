{# Reading OpenWeather's records: History Bulk JSON and CSV, and current-weather replies, bare or from Airbyte, and the stream's flat events. #}

{# One row a record, with the same text columns whatever the record's shape. #}
{% macro openweather_fields(records) -%}
  with unwrapped as (
    select
      *,
      case
        when instr(record, '"_airbyte_data"') > 0 then coalesce({{ json_text('record', '$._airbyte_data') }}, record)
        else record
      end as payload
    from {{ records }}
  ),

  -- Headers may have been retyped, as in "Wind Speed". Numbers lose nothing in lower case; names would.
  top_level as (
    select
      *,
      {{ json_members(join_key_words('lower(payload)', ['feels', 'dew', 'wind', 'clouds', 'uv', 'rain', 'snow']), [
        'dt', 'timezone', 'lat', 'lon', 'temp', 'feels_like', 'dew_point', 'humidity', 'pressure', 'wind_speed',
        'wind_deg', 'clouds_all', 'uv_index', 'rain_1h', 'rain_3h', 'snow_1h', 'snow_3h',
        'coord', 'main', 'wind', 'clouds', 'rain', 'snow'
      ]) }} as flat,
      {{ json_members(
        lower_case_keys('payload', ['city_name', 'weather_main', 'weather_description']),
        ['city_name', 'name', 'weather', 'weather_main', 'weather_description']
      ) }} as words,
      {{ json_members('case when is_stream then payload end', ['city', 'ts', 'datetime_utc', 'temp_c']) }} as event
    from unwrapped
  ),

  -- Parsed in a second step because Airbyte may store a nested object as JSON text.
  nested as (
    select
      *,
      {{ json_members('flat.coord', ['lat', 'lon']) }} as in_coord,
      {{ json_members('flat.main', ['temp', 'feels_like', 'dew_point', 'humidity', 'pressure']) }} as in_main,
      {{ json_members('flat.wind', ['speed', 'deg']) }} as in_wind,
      {{ json_members('flat.rain', ['1h', '_1h', '3h', '_3h']) }} as in_rain,
      {{ json_members('flat.snow', ['1h', '_1h', '3h', '_3h']) }} as in_snow
    from top_level
  )

  select
    _source_file, _source_hash, _source_row, _loaded_at, record, is_stream,
    case
      when is_stream then 'stream'
      when {{ is_live_reply() }} then 'api'
      when instr(record, '"_airbyte_') > 0 then 'airbyte'
      else 'manual'
    end as src_system,
    coalesce({{ filled('event.city') }}, {{ filled('words.city_name') }}, {{ filled('words.name') }}) as payload_city,
    {{ filled('words.weather_main', json_text('words.weather', '$[0].main')) }} as weather_main,
    {{ filled('words.weather_description', json_text('words.weather', '$[0].description')) }} as weather_desc,
    case
      {%- for name in ['coord', 'main', 'wind', 'clouds', 'rain', 'snow'] %}
      when {{ filled('flat.' ~ name) }} not like '{_%' and flat.{{ name }} <> 'null' then '{{ name }} is not an object: ' || flat.{{ name }}
      {%- endfor %}
    end as shape_fault,
    coalesce(
      {{ filled(json_digits('flat.dt')) }},
      nullif(regexp_extract({{ json_digits('event.ts') }}, '^([0-9]{1,10})([.][0-9]*)?$', 1), ''),
      {{ iso_to_epoch_text('coalesce(event.datetime_utc, event.ts)') }},
      -- What cannot be read is passed on, for the reject's reason to quote.
      {{ filled(json_digits('event.ts'), 'event.datetime_utc') }}
    ) as dt_text,
    {{ filled('flat.timezone') }} as timezone_text,
    {{ filled('flat.lat', 'in_coord.lat') }} as lat_text,
    {{ filled('flat.lon', 'in_coord.lon') }} as lon_text,
    {{ filled('event.temp_c', 'coalesce(flat.temp, in_main.temp)') }} as temp_text,
    event.temp_c is not null as is_celsius,
    {{ filled('flat.feels_like', 'in_main.feels_like') }} as feels_like_text,
    {{ filled('flat.dew_point', 'in_main.dew_point') }} as dew_point_text,
    {{ filled('flat.humidity', 'in_main.humidity') }} as humidity_text,
    {{ filled('flat.pressure', 'in_main.pressure') }} as pressure_text,
    {{ filled('flat.wind_speed', 'in_wind.speed') }} as wind_speed_text,
    {{ filled('flat.wind_deg', 'in_wind.deg') }} as wind_deg_text,
    {{ filled('flat.clouds_all', json_text('flat.clouds', '$.all')) }} as clouds_text,
    {{ filled('flat.uv_index') }} as uv_index_text,
    {{ filled('flat.rain_1h', "coalesce(in_rain['1h'], in_rain._1h)") }} as rain_1h_text,
    {{ filled('flat.rain_3h', "coalesce(in_rain['3h'], in_rain._3h)") }} as rain_3h_text,
    {{ filled('flat.snow_1h', "coalesce(in_snow['1h'], in_snow._1h)") }} as snow_1h_text,
    {{ filled('flat.snow_3h', "coalesce(in_snow['3h'], in_snow._3h)") }} as snow_3h_text
  from nested
{%- endmacro %}

{% macro is_live_reply() -%}
  _source_file like 'http/openweather/%'
{%- endmacro %}

{% macro is_from_topic() -%}
  _source_file like 'kafka/%'
{%- endmacro %}

{# A warning's remedy: the one given for a file, or another for the stream. #}
{% macro remedy(for_file, for_topic) -%}
  case when {{ is_from_topic() }} then {{ for_topic | literal }} else {{ for_file | literal }} end
{%- endmacro %}

{# Where a warning says that a row came from. #}
{% macro input_place() -%}
  case when {{ is_live_reply() }} or {{ is_from_topic() }} then _source_file else 'inbox/weather/' || _source_file end
{%- endmacro %}

{% macro join_key_words(json, first_words) -%}
  {% for word in first_words %}replace({% endfor %}{{ json }}
  {%- for word in first_words %}, '"{{ word }} ', '"{{ word }}_'){% endfor %}
{%- endmacro %}

{% macro lower_case_keys(json, names) -%}
  {% for name in names %}regexp_replace({% endfor %}{{ json }}
  {%- for name in names %}, '(?i)"{{ name | replace('_', '[_ ]') }}"', '"{{ name }}"'){% endfor %}
{%- endmacro %}

{# The text, or else the fallback, trimmed; null if that is blank. #}
{% macro filled(text, fallback='null') -%}
  nullif({{ trimmed('coalesce(' ~ text ~ ', ' ~ fallback ~ ')') }}, '')
{%- endmacro %}

{# Null unless the text is a finite number. No measure reaches a thousands separator but pressure, where the
   range check catches it, so a comma can only be a decimal comma. #}
{% macro to_number(text) -%}
  {%- set number = try_double("replace(" ~ text ~ ", ',', '.')") -%}
  case when abs({{ number }}) < 1e15 then {{ number }} end
{%- endmacro %}

{# Null unless every digit is written out: a spreadsheet's 1.69E+09 is weeks away from the time it stood for. #}
{% macro to_whole_number(text) -%}
  try_cast(nullif(regexp_extract({{ text }}, '^([-+]?[0-9]{1,15})([.]0*)?$', 1), '') as bigint)
{%- endmacro %}

{# What follows the prefix in the innermost folder of the path that matches, or null. #}
{% macro folder_value(path, prefix, value='[^/]+') -%}
  nullif(regexp_extract('/' || {{ path }}, '(?i).*/{{ prefix }}({{ value }})/', 1), '')
{%- endmacro %}
