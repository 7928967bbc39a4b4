{# What the gold tables share. #}

{# The prices of a group of one coin's ticks. No two have the same time, so there is no tie for open or close. #}
{% macro price_statistics() -%}
  min_by(price_usd, last_updated) as open_price_usd,
  max_by(price_usd, last_updated) as close_price_usd,
  avg(price_usd) as avg_price_usd,
  max(price_usd) as max_price_usd,
  min(price_usd) as min_price_usd,
  stddev_samp(price_usd) as price_volatility,
  count(*) as tick_count
{%- endmacro %}

{# Keys derive from the values, so the fact needs no lookup and no key ever changes. #}
{% macro crypto_key(symbol) -%}
  md5({{ symbol }})
{%- endmacro %}

{# The minute, as the number yyyymmddhhmm. #}
{% macro time_key(time) -%}
  (cast(year({{ time }}) as bigint) * 100000000 + month({{ time }}) * 1000000 + day({{ time }}) * 10000 + hour({{ time }}) * 100 + minute({{ time }}))
{%- endmacro %}
