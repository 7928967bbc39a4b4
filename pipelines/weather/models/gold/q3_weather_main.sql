-- Q3. Which weather conditions lower the renewable potential?
with scored_hours as (
  select * from {{ ref('weather_usable_hours') }} where rps_hour is not null
),

months as (
  select city_name, year, month, avg(rps_hour) as rps_baseline
  from scored_hours
  group by city_name, year, month
),

conditions as (
  select
    city_name, year, month, weather_main,
    count(*) as n_hours,
    count(distinct date) as n_days,
    avg(rps_hour) as rps_mean,
    -- Half the width of a 95 % interval. One hour has no spread, so it gets none.
    1.96 * stddev_samp(rps_hour) / sqrt(count(*)) as margin
  from scored_hours
  group by city_name, year, month, weather_main
),

compared as (
  select *, {{ score_difference('rps_mean', 'rps_baseline') }} as rps_delta
  from conditions
  join months using (city_name, year, month)
)

select
  city_name, year, month, weather_main, n_hours, n_days, rps_mean, rps_baseline,
  rps_delta,
  100 * rps_delta / nullif(rps_baseline, 0) as rps_delta_pct,
  rps_mean - margin as rps_ci_low,
  rps_mean + margin as rps_ci_high,
  coalesce({{ score_difference('rps_mean + margin', 'rps_baseline') }} < 0, false) as rps_reduction_confident
from compared
order by city_name, year, month, rps_delta, weather_main
