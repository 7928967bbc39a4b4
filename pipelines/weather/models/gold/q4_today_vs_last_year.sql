-- Q4. How does a day compare with the same day a year earlier?
{%- set only_date = var('compare_date') or (none if is_scheduled() else run_date) %}
with asked as (
  -- The year before a 29 February is taken to be the 28th.
  select *, cast(date - interval 1 year as date) as date_last_year
  from {{ ref('fact_weather_daily') }} as days
  where {{ is_asked_for('days') }}
    {%- if only_date %} and date = cast({{ only_date | literal }} as date){% endif %}
),

paired as (
  select
    asked.city_name,
    asked.date,
    asked.date_last_year,
    asked.rps_day as rps_today,
    earlier.rps_day as rps_last_year,
    {{ score_difference('asked.rps_day', 'earlier.rps_day') }} as diff_abs,
    asked.coverage_quality,
    earlier.coverage_quality as coverage_last_year
  from asked
  left join {{ ref('fact_weather_daily') }} as earlier
    on earlier.city_key = asked.city_key and earlier.date = asked.date_last_year
)

select
  city_name, date, date_last_year, rps_today, rps_last_year, diff_abs,
  100 * diff_abs / nullif(rps_last_year, 0) as diff_pct,
  coverage_quality,
  case
    when rps_today is null then 'No score for this day'
    when rps_last_year is null then 'No score for a year earlier'
    when 'low' in (coverage_quality, coverage_last_year) then 'Too few hours observed for a fair comparison'
    when round(diff_abs, 6) > 0 then 'Higher than a year earlier'
    when round(diff_abs, 6) < 0 then 'Lower than a year earlier'
    else 'The same as a year earlier'
  end as analysis_note
from paired
order by city_name, date
