{# The generator's made-up market. DuckDB alone runs these. #}

{# A repeatable number from 0 up to 1 for these SQL values. #}
{% macro chance(values) -%}
  (md5_number_lower(concat_ws(':', {{ var('seed') }}, {{ values | join(', ') }})) / 2 ** 64)
{%- endmacro %}

{# Like a random walk, but known at any moment without its past: random heights joined by straight lines, at spacings
   from seconds to days. Each layer's size grows with the root of its spacing, as a walk's does. #}
{% macro wander(name, seconds) -%}
  list_sum([
    sqrt(spacing / 86400) * (
      (1 - {{ seconds }} % spacing / spacing) * {{ chance([name, 'spacing', seconds ~ ' // spacing']) }}
      + {{ seconds }} % spacing / spacing * {{ chance([name, 'spacing', seconds ~ ' // spacing + 1']) }}
      - 0.5
    )
    for spacing in [4, 17, 61, 251, 1021, 4093, 16381, 65521, 262139]
  ])
{%- endmacro %}

{# Coins move partly together and partly alone. #}
{% macro market_price(seconds) -%}
  usual_price * exp(swing * ({{ wander("'market'", seconds) }} + {{ wander('coin', seconds) }}))
{%- endmacro %}
