-- The 5th and 95th percentiles that scale each measure, for each city and calendar month.
with measured as (
  select city_name, year, month, n_readings, 'wind' as measure, wind_power_wm2 as value
  from {{ ref('weather_hours') }}
  union all
  select city_name, year, month, n_readings, solar_source as measure, solar_potential_raw as value
  from {{ ref('weather_hours') }}
),

each_year as (
  select
    city_name, month, measure, year,
    cast(sum(n_readings) as bigint) as n_readings,
    percentile_disc(0.05) within group (order by value) as p5,
    percentile_disc(0.95) within group (order by value) as p95
  from measured
  where value is not null
  group by city_name, month, measure, year
),

ranked as (
  select
    *,
    row_number() over (
      partition by city_name, month, measure
      order by
        {%- if var('baseline_year') %}
        year = cast({{ var('baseline_year') | literal }} as int) desc,
        {%- endif %}
        n_readings desc,
        year
    ) as preference
  from each_year
)

select city_name, month, measure, year as baseline_year, n_readings, p5, p95
from ranked
where preference = 1
order by city_name, month, measure
