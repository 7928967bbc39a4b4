{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{# In a select list: a row for each item of a JSON object's list, as JSON text. With no items, one row of `otherwise`. #}
{% macro each_json_item(json, member, otherwise='null') -%}
  {%- if target.type == 'spark' -%}
    {%- set items = "from_json(get_json_object(" ~ json ~ ", '$." ~ member ~ "'), 'array<string>')" -%}
    explode(case when size({{ items }}) > 0 then {{ items }} else array({{ otherwise }}) end)
  {%- else -%}
    unnest(coalesce(nullif(json_extract_string({{ json }}, '$.{{ member }}[*]'), []), [{{ otherwise }}]))
  {%- endif -%}
{%- endmacro %}

{% macro json_value_at(json, path) -%}
  {{ 'get_json_object(' ~ json if target.type == 'spark' else 'json_extract_string(try_cast(' ~ json ~ ' as json)' }}, '{{ path }}')
{%- endmacro %}

{% macro from_epoch_ms(milliseconds) -%}
  {{ 'timestamp_millis' if target.type == 'spark' else 'epoch_ms' }}(cast({{ milliseconds }} as bigint))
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
