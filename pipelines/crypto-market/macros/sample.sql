{# A made-up year of a market, for the files in sample/. DuckDB alone runs these. #}

{# A repeatable, bell-shaped number with a mean of 0 and a deviation of 1. #}
{% macro sample_noise(label) -%}
  ({% for part in range(3) %}cast(md5_number('{{ label }} {{ part }} ' || tick) % 1000 as int) + {% endfor %}-1498.5) / 500
{%- endmacro %}

{# The move that all coins share on each day: a slow cycle, and noise that has calm and stormy spells. #}
{% macro sample_market() -%}
  select
    tick,
    1719792000 + 86400 * tick as epoch_seconds,
    0.0012 + 0.005 * sin(tick / 27 - 2) + 0.017 * (1 + 0.45 * sin(tick / 17)) * {{ sample_noise('market') }} as market_move
  from range(365) as ticks (tick)
{%- endmacro %}

{% macro sample_market_chart(coin, first_price, supply, beta) -%}
with moves as (
  select *, {{ beta }} * (market_move + 0.009 * {{ sample_noise(coin) }}) as move
  from ({{ sample_market() }})
),

days as (
  select
    1000 * epoch_seconds as time,
    round({{ first_price }} * exp(sum(move) over (order by tick)), 4) as price,
    round(price * {{ supply }}) as market_cap,
    round(market_cap * (0.02 + 0.9 * abs(move))) as volume
  from moves
)

select
  list(json_array(time, price) order by time) as prices,
  list(json_array(time, market_cap) order by time) as market_caps,
  list(json_array(time, volume) order by time) as total_volumes
from days
{%- endmacro %}
