{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{# A regular expression. Spark reads backslashes as escapes unless the string is marked raw. #}
{% macro regex(pattern) -%}
  {{ 'r' if target.type == 'spark' }}'{{ pattern }}'
{%- endmacro %}

{% macro matches(text, pattern) -%}
  {{ 'regexp_like' if target.type == 'spark' else 'regexp_matches' }}({{ text }}, {{ pattern }})
{%- endmacro %}

{% macro replace_all(text, pattern, replacement) -%}
  regexp_replace({{ text }}, {{ regex(pattern) }}, '{{ replacement }}'{{ ", 'g'" if target.type != 'spark' }})
{%- endmacro %}

{% macro as_text(value) -%}
  cast({{ value }} as {{ 'string' if target.type == 'spark' else 'varchar' }})
{%- endmacro %}

{# An aggregate: the group's texts, joined by spaces in the order of another column. #}
{% macro join_texts(text, position) -%}
  {%- if target.type == 'spark' -%}
    array_join(transform(array_sort(collect_list(struct({{ position }}, {{ text }} as part))), each -> each.part), ' ')
  {%- else -%}
    string_agg({{ text }}, ' ' order by {{ position }})
  {%- endif -%}
{%- endmacro %}

{# In a select list: one row for each whole number from first to last. #}
{% macro each_integer(first, last) -%}
  {{ 'explode(sequence' if target.type == 'spark' else 'unnest(generate_series' }}({{ first }}, {{ last }}))
{%- endmacro %}
