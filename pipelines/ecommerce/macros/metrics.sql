{# A quotient to two decimals, with halves rounded away from zero; null when the divisor is 0. Dividing decimals
   would go through a double, which holds 1.005 as 1.00499..., so this works in whole hundredths instead. #}
{% macro ratio(dividend, divisor) -%}
  {%- set top = 'cast(' ~ dividend ~ ' as decimal(30, 2))' -%}
  {%- set bottom = 'nullif(cast(' ~ divisor ~ ' as decimal(30, 2)), 0)' -%}
  {%- set hundredths = whole_quotient(top ~ ' * 20000 + cast(sign(' ~ top ~ ') as int) * abs(' ~ bottom ~ ') * 100', bottom ~ ' * 200') -%}
  cast(cast({{ hundredths }} as decimal(30, 0)) * 0.01 as decimal(38, 2))
{%- endmacro %}

{# The sum of amounts. Left alone, each engine would give it a different number of digits. #}
{% macro money_sum(amount) -%}
  cast(sum({{ amount }}) as decimal(38, 2))
{%- endmacro %}

{% macro percentage(part, whole) -%}
  {{ ratio('100 * ' ~ part, whole) }}
{%- endmacro %}

{# Microseconds, or their mean over a count, as minutes to two decimals. #}
{% macro minutes(microseconds, count='1') -%}
  {{ ratio(microseconds, '60000000 * ' ~ count) }}
{%- endmacro %}

{# The dates of the orders that changed since the model last ran. A changed order appears both as it was and as
   it is, so the date that it moved away from is among them. #}
{% macro touched_dates(orders, date) -%}
  select distinct {{ date }} as date from {{ changes(orders) }}
{%- endmacro %}

{# The condition that keeps an incremental run to the touched dates. #}
{% macro is_touched(date, touched) -%}
  {% if is_incremental() %}{{ date }} in ({{ touched }}){% else %}true{% endif %}
{%- endmacro %}
