-- Q6. Where does the wind come from?
with sectors as (
  select
    city_name, year, month, wind_sector, sector_name,
    count(*) as n_hours,
    count(distinct date) as n_days,
    avg(wind_power_wm2) as wind_power_wm2_avg,
    avg(wind_norm) as wind_norm_avg
  from {{ ref('weather_usable_hours') }}
  where wind_sector is not null
  group by city_name, year, month, wind_sector, sector_name
),

ranked as (
  select
    *,
    n_hours / sum(n_hours) over (partition by city_name, year, month) as sector_hours_share,
    row_number() over (partition by city_name, year, month order by n_hours desc, wind_sector) as rank
  from sectors
)

select
  city_name, year, month, cast(rank as int) as rank, sector_name,
  n_hours, n_days, sector_hours_share, wind_power_wm2_avg, wind_norm_avg
from ranked
where rank <= {{ var('top_k') | literal }}
order by city_name, year, month, rank
