{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{# A struct of the named members of a JSON object, each as text. Anything else gives nulls. #}
{% macro json_fields(json, names) -%}
  {%- if target.type == 'spark' -%}
    from_json({{ json }}, '{{ names | join(' string, ') }} string')
  {%- else -%}
    from_json(try_cast({{ json }} as json), '{"{{ names | join('": "varchar", "') }}": "varchar"}')
  {%- endif -%}
{%- endmacro %}

{% macro is_json_object(text) -%}
  {%- if target.type == 'spark' -%}
    (json_object_keys({{ text }}) is not null)
  {%- else -%}
    coalesce(json_type(try_cast({{ text }} as json)) = 'OBJECT', false)
  {%- endif -%}
{%- endmacro %}

{# In a select list: a row for each member of a JSON object, as a struct of key and value. With none, one row of null. #}
{% macro each_json_member(json) -%}
  {%- if target.type == 'spark' -%}
    explode_outer(map_entries(from_json({{ json }}, 'map<string, string>')))
  {%- else -%}
    {%- set object = 'try_cast(' ~ json ~ ' as json)' -%}
    unnest(coalesce(
      nullif([{'key': pair[1], 'value': pair[2]} for pair in list_zip(json_keys({{ object }}), json_extract_string({{ object }}, '$.*'))], []),
      [null]
    ))
  {%- endif -%}
{%- endmacro %}

{% macro fits(text, pattern) -%}
  {{ 'regexp_like' if target.type == 'spark' else 'regexp_matches' }}({{ text }}, '^{{ pattern }}$')
{%- endmacro %}

{% macro from_epoch_seconds(seconds) -%}
  {{ 'timestamp_micros' if target.type == 'spark' else 'make_timestamp' }}(cast(({{ seconds }}) * 1e6 as bigint))
{%- endmacro %}

{# An ISO 8601 time as UTC, or null. DuckDB's plain cast would drop an offset. #}
{% macro iso_time(text) -%}
  case when {{ fits(text, '[12][0-9]{3}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}.*') }} then
    {{ 'try_cast(' ~ text ~ ' as timestamp)' if target.type == 'spark' else 'try(cast(cast(' ~ text ~ ' as timestamptz) as timestamp))' }}
  end
{%- endmacro %}

{# Sunday is 1 and Saturday is 7. #}
{% macro day_of_week(date) -%}
  (dayofweek({{ date }}){{ ' + 1' if target.type != 'spark' }})
{%- endmacro %}
