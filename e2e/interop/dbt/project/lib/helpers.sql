{% macro create_functions() %}
  create or replace macro with_vat(amount) as amount * (1 + {{ var('vat') }});
{% endmacro %}

{% macro to_cents(amount) %}{{ return(adapter.dispatch('to_cents', 'bakery')(amount)) }}{% endmacro %}
{% macro default__to_cents(amount) %}{{ exceptions.raise_compiler_error('Only for DuckDB.') }}{% endmacro %}
{% macro duckdb__to_cents(amount) %}{{ amount }} * {{ var('scale') }}{% endmacro %}

{% macro size_of(column) -%}
  case {% for name, most in var('sizes').items() %}when {{ column }} <= {{ most }} then '{{ name }}' {% endfor %}else 'bulk' end
{%- endmacro %}

{% macro twice(word) %}{{ caller(word) }}{{ caller(word | upper) }}{% endmacro %}

{% macro columns_of(names) %}
  {% set found = [] %}
  {% for name in names %}{% do found.append(kwargs.prefix ~ '.' ~ name) %}{% endfor %}
  {% do return(found) %}
  never printed
{% endmacro %}

{% macro generate_alias_name(custom_alias_name=none, node=none) -%}
  {{ custom_alias_name or node.name }}{{ '_v' if 'staging' in node.config.tags }}
{%- endmacro %}
