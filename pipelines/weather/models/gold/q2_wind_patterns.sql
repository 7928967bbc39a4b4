-- Q2. Which hours of the day are best for wind power?
select
  city_name, year, month, local_hour,
  avg(wind_norm) as wind_idx_mean,
  avg(wind_power_wm2) as wind_power_wm2_mean,
  {{ hour_coverage('wind_norm') }}
from {{ ref('fact_weather_hourly') }} as hours
where {{ is_asked_for('hours') }}
group by city_name, year, month, local_hour
order by city_name, year, month, local_hour
