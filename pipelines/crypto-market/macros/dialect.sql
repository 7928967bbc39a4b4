{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{# In a select list: a row for each item of a JSON object's list, as JSON text. With no items, one row of `otherwise`. #}
{% macro each_json_item(json, member, otherwise='null') -%}
  {%- if target.type == 'spark' -%}
    {%- set items = "from_json(" ~ json ~ ", '" ~ member ~ " array<string>')." ~ member -%}
    explode(case when size({{ items }}) > 0 then {{ items }} else array({{ otherwise }}) end)
  {%- else -%}
    unnest(coalesce(nullif(json_extract_string({{ json }}, '$.{{ member }}[*]'), []), [{{ otherwise }}]))
  {%- endif -%}
{%- endmacro %}

{% macro json_value_at(json, path) -%}
  {{ 'get_json_object(' ~ json if target.type == 'spark' else 'json_extract_string(try_cast(' ~ json ~ ' as json)' }}, '{{ path }}')
{%- endmacro %}

{# The number that the text spells, or null. A bare cast reads 72F as 72 on Spark, and 1_0 as 10 on DuckDB. #}
{% macro try_double(text) -%}
  {%- if target.type == 'spark' -%}
    try_cast(translate({{ text }}, 'dDfFxX', '??????') as double)
  {%- else -%}
    try_cast(replace({{ text }}, '_', '?') as double)
  {%- endif -%}
{%- endmacro %}

{# A cast to an integer rounds on DuckDB, and cuts on Spark. #}
{% macro from_epoch_ms(milliseconds) -%}
  {%- if target.type == 'spark' -%}
    cast(timestamp_millis(cast(rint({{ milliseconds }}) as bigint)) as timestamp)
  {%- else -%}
    epoch_ms(cast({{ milliseconds }} as bigint))
  {%- endif -%}
{%- endmacro %}

{# Sunday is 1 and Saturday is 7. #}
{% macro weekday_from_sunday(date) -%}
  (dayofweek({{ date }}){{ ' + 1' if target.type != 'spark' }})
{%- endmacro %}

{% macro day_name(date) -%}
  {%- if target.type == 'spark' -%} date_format({{ date }}, 'EEEE') {%- else -%} dayname({{ date }}) {%- endif -%}
{%- endmacro %}

{% macro month_name(date) -%}
  {%- if target.type == 'spark' -%} date_format({{ date }}, 'MMMM') {%- else -%} monthname({{ date }}) {%- endif -%}
{%- endmacro %}
