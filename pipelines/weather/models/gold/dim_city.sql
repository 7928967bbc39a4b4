-- One row a city, at the position that it last reported.
with ranked as (
  select
    *,
    row_number() over (partition by city order by lat is null or lon is null, event_ts desc) as recency,
    min(event_ts) over (partition by city) as first_event_ts,
    max(event_ts) over (partition by city) as last_event_ts
  from {{ ref('weather_observations') }}
)

select {{ city_key('city') }} as city_key, city as city_name, lat, lon, timezone_off, first_event_ts, last_event_ts
from ranked
where recency = 1
order by city_name
