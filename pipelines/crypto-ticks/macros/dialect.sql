{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{# On Spark: a list of the one value in a JSON text, or null. Without the brackets, what follows it would be ignored. #}
{% macro spark_json_values(json, type) -%}
  from_json('[' || {{ json }} || ']', 'array<{{ type }}>', map('allowSingleQuotes', 'false'))
{%- endmacro %}

{# A struct of the named members of a JSON object, each as text. Anything else gives nulls. #}
{% macro json_fields(json, names) -%}
  {%- if target.type == 'spark' -%}
    get({{ spark_json_values(json, 'struct<' ~ names | join(': string, ') ~ ': string>') }}, 0)
  {%- else -%}
    from_json(try_cast({{ json }} as json), '{"{{ names | join('": "varchar", "') }}": "varchar"}')
  {%- endif -%}
{%- endmacro %}

{% macro is_json_object(text) -%}
  {%- if target.type == 'spark' -%}
    coalesce(transform({{ spark_json_values(text, 'map<string, string>') }}, value -> value is not null) = array(true), false)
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

{# The number that the text spells, or null. A bare cast reads 72F as 72 on Spark, and 1_0 as 10 on DuckDB. #}
{% macro try_double(text) -%}
  {%- if target.type == 'spark' -%}
    try_cast(translate({{ text }}, 'dDfFxX', '??????') as double)
  {%- else -%}
    try_cast(replace({{ text }}, '_', '?') as double)
  {%- endif -%}
{%- endmacro %}

{# Without spaces of any kind at its ends. Spark's trim leaves a no-break space. #}
{% macro trimmed(text) -%}
  {%- if target.type == 'spark' -%}
    regexp_replace({{ text }}, r'^\p{Zs}+|\p{Zs}+$', '')
  {%- else -%}
    trim({{ text }})
  {%- endif -%}
{%- endmacro %}

{# A cast to an integer rounds on DuckDB, and cuts on Spark. #}
{% macro from_epoch_seconds(seconds) -%}
  {%- if target.type == 'spark' -%}
    cast(timestamp_micros(cast(rint(({{ seconds }}) * 1e6) as bigint)) as timestamp)
  {%- else -%}
    make_timestamp(cast(({{ seconds }}) * 1e6 as bigint))
  {%- endif -%}
{%- endmacro %}

{# Spark's date_trunc gives a time with a zone, even for one without. #}
{% macro start_of(unit, time) -%}
  {%- set start = "date_trunc('" ~ unit ~ "', " ~ time ~ ")" -%}
  {{ 'cast(' ~ start ~ ' as timestamp)' if target.type == 'spark' else start }}
{%- endmacro %}

{# An ISO 8601 time as UTC, or null. A plain cast would drop an offset. #}
{% macro iso_time(text) -%}
  case when {{ fits(text, '[12][0-9]{3}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}.*') }} then
    {%- if target.type == 'spark' %}
    cast(try_cast({{ text }} as timestamp_ltz) as timestamp)
    {%- else %}
    try(cast(cast({{ text }} as timestamptz) as timestamp))
    {%- endif %}
  end
{%- endmacro %}

{# Sunday is 1 and Saturday is 7. #}
{% macro day_of_week(date) -%}
  (dayofweek({{ date }}){{ ' + 1' if target.type != 'spark' }})
{%- endmacro %}
