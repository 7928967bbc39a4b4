{# The band that a value falls in, such as '20-40'. A band includes its lower edge. #}
{% macro band(value, edges) -%}
  case
    {%- for edge in edges %}
    when {{ value }} < {{ edge }} then '{{ 0 if loop.first else edges[loop.index0 - 1] }}-{{ edge }}'
    {%- endfor %}
    when {{ value }} is not null then '{{ edges | last }}+'
  end
{%- endmacro %}

{# Where a value lies between two percentiles, held to 0..1. The guard is needed because least() skips nulls. #}
{% macro scaled(value, p5, p95) -%}
  case when {{ value }} is not null then least(1, greatest(0, ({{ value }} - {{ p5 }}) / greatest({{ p95 }} - {{ p5 }}, 1e-6))) end
{%- endmacro %}

{% macro coverage_quality(ratio) -%}
  case when {{ ratio }} >= 0.6 then 'good' when {{ ratio }} >= 0.2 then 'partial' else 'low' end
{%- endmacro %}

{# Keys are digests of the natural key, so they do not depend on what else is loaded, or in which order. #}
{% macro city_key(city) -%}
  md5({{ city }})
{%- endmacro %}

{% macro condition_key(main, description) -%}
  md5(md5({{ main }}) || {{ description }})
{%- endmacro %}

{% macro date_key(date) -%}
  cast(year({{ date }}) * 10000 + month({{ date }}) * 100 + day({{ date }}) as int)
{%- endmacro %}
