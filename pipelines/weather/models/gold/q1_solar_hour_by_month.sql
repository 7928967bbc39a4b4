-- Q1. Which hours of the day are best for solar power?
select
  city_name, year, month, local_hour,
  avg(solar_norm) as solar_idx_mean,
  avg(clouds_pct) as avg_clouds,
  avg(precip_1h) as precip_1h_mean,
  {{ hour_coverage('solar_norm') }}
from {{ ref('fact_weather_hourly') }} as hours
where is_daylight and {{ is_asked_for('hours') }}
group by city_name, year, month, local_hour
order by city_name, year, month, local_hour
