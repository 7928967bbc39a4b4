-- The scored hours of the usable days, within the cities, years and months asked for.
{{ config(materialized='ephemeral') }}

select hours.*
from {{ ref('fact_weather_hourly') }} as hours
join {{ ref('fact_weather_daily') }} as days on days.city_key = hours.city_key and days.date_key = hours.date_key
where {{ is_usable('days') }} and {{ is_asked_for('days') }}
