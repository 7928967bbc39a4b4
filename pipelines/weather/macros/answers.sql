{# The condition that the params cities, years and months put on the rows of a fact table. #}
{% macro is_asked_for(fact) -%}
  true
  {%- if var('cities') %} and {{ fact }}.city_name in ({{ var('cities') | literal }}){% endif %}
  {%- for param, column in [['years', 'year'], ['months', 'month']] if var(param) %} and {{ fact }}.{{ column }} in (
    {%- for value in var(param) %}cast({{ value | literal }} as int){{ ', ' if not loop.last }}{% endfor -%}
  ){% endfor %}
{%- endmacro %}

{% macro is_usable(day) -%}
  {% if var('include_low_coverage') %}true{% else %}{{ day }}.coverage_quality <> 'low'{% endif %}
{%- endmacro %}

{# One mean score less another. Equal scores summed in two orders differ in their last digit, which is no difference. #}
{% macro score_difference(score, other) -%}
  case when abs({{ score }} - {{ other }}) < 1e-12 then 0 else {{ score }} - {{ other }} end
{%- endmacro %}

{# Columns for a group of hours with the same city, month and local hour: on how much of the month it rests. #}
{% macro hour_coverage(score) -%}
  {%- set days = 'count(distinct case when ' ~ score ~ ' is not null then date end)' -%}
  {%- set share = days ~ ' / day(last_day(min(date)))' -%}
  {{ days }} as obs_days,
  {{ share }} as hours_coverage_pct,
  case when {{ days }} < 7 then 'low' else {{ coverage_quality(share) }} end as coverage_quality
{%- endmacro %}

{# The top_k usable days of each city and month by one daily measure, ties to the earlier date. #}
{% macro top_days(days, measure, direction) -%}
with ranked as (
  select
    *,
    -- Rounded, so that the order in which a mean was summed cannot break a tie.
    row_number() over (partition by city_name, year, month order by round({{ measure }}, 12) {{ direction }}, date) as rank
  from {{ days }} as days
  where {{ measure }} is not null and {{ is_usable('days') }} and {{ is_asked_for('days') }}
)

select
  city_name, year, month, cast(rank as int) as rank, date,
  rps_day, solar_idx_day, wind_idx_day, max_temp, min_temp, precip_1d_sum, avg_clouds, avg_humidity,
  pct_sunny_hours, pct_windy_hours, hours_observed, hours_daylight, day_coverage_pct, coverage_quality
from ranked
where rank <= {{ var('top_k') | literal }}
order by city_name, year, month, rank
{%- endmacro %}
