-- Two made-up years of hourly weather for two cities, in the shape of an OpenWeather History Bulk export.

{#- A repeatable number in -1..1 for a whole number. #}
{%- macro scatter(step, seed) -%}
  (((({{ step }} + 131 * ({{ seed }} + place)) * 7919 % 65521 + 17) ** 2 * 31 % 65521) ** 2 % 65521 / 32760.5 - 1)
{%- endmacro %}

{#- Noise that glides to a new value every few hours, so that weather lasts. #}
{%- macro drift(hours, seed) -%}
  {%- set blend = '(1 - cos(pi() * (tick % ' ~ hours ~ ') / ' ~ hours ~ ')) / 2' -%}
  ({{ scatter('tick // ' ~ hours, seed) }} * (1 - {{ blend }}) + {{ scatter('tick // ' ~ hours ~ ' + 1', seed) }} * {{ blend }})
{%- endmacro %}

-- Patagonia is a cold steppe in the gusty westerlies; Riohacha is a hot coast in the steady trade winds.
with cities (
  place, city_name, lat, lon, timezone, warmest_day, wettest_day, windiest_day,
  mean_temp, season_swing, day_swing, spell_swing, dryness, mean_wind, gustiness, wind_from, veer, pressure_swing
) as (
  values
    (0, 'Patagonia', -41.810147, -68.906269, -10800, 18, 170, 335, 10.0, 7.5, 6.5, 4.5, 8.5, 5.2, 0.62, 274, 115, 11),
    (50, 'Riohacha', 11.538415, -72.916784, -18000, 195, 262, 75, 28.4, 1.2, 3.4, 1.0, 5.0, 5.4, 0.25, 72, 70, 2)
),

hours as (
  select *, 1704067200 + 3600 * tick as dt
  from cities, range(731 * 24) as ticks (tick)
),

cycles as (
  select
    *,
    greatest(0, {{ sun_height('dt', 'lat', 'lon') }}) as sun,
    cos(2 * pi() * (tick + lon / 15 - 15) / 24) as afternoon,
    cos(2 * pi() * (tick / 24 - warmest_day) / 365.25) as summer,
    cos(2 * pi() * (tick / 24 - windiest_day) / 365.25) as windy_season,
    0.65 * {{ drift(41, 1) }} + 0.35 * {{ drift(7, 2) }}
      + 0.15 * cos(2 * pi() * (tick / 24 - wettest_day) / 365.25) as storminess,
    0.75 * {{ drift(53, 3) }} + 0.25 * {{ drift(5, 4) }} as gusts,
    0.7 * {{ drift(29, 5) }} + 0.3 * {{ drift(4, 6) }} as turning,
    {{ drift(89, 7) }} as warm_spell
  from hours
),

sky as (
  select
    *,
    least(100, greatest(0, round(38 + 105 * storminess)))::integer as clouds,
    round(greatest(0, storminess - 0.56) * (6 + mean_temp / 3), 2) as precipitation,
    mean_temp + season_swing * summer + spell_swing * warm_spell as day_temp,
    round(day_temp + day_swing * afternoon * (1 - clouds / 220) - 0.5 * precipitation, 2) as temp,
    round(least(temp - 0.3, day_temp - dryness * (1 - 0.6 * storminess + 0.25 * summer)), 2) as dew_point,
    round(mean_wind * exp(gustiness * 1.3 * gusts + 0.16 * windy_season + 0.24 * afternoon), 2) as wind_speed,
    round({{ magnus_humidity('temp', 'dew_point') }})::integer as humidity,
    case
      when precipitation > 0 and temp < 1 then {id: 600, main: 'Snow', description: 'light snow'}
      when precipitation > 3.5 and temp > 24 then {id: 201, main: 'Thunderstorm', description: 'thunderstorm with rain'}
      when precipitation > 1 then {id: 501, main: 'Rain', description: 'moderate rain'}
      when precipitation > 0 then {id: 500, main: 'Rain', description: 'light rain'}
      when clouds > 84 then {id: 804, main: 'Clouds', description: 'overcast clouds'}
      when clouds > 50 then {id: 803, main: 'Clouds', description: 'broken clouds'}
      when clouds > 24 then {id: 802, main: 'Clouds', description: 'scattered clouds'}
      when clouds > 10 then {id: 801, main: 'Clouds', description: 'few clouds'}
      else {id: 800, main: 'Clear', description: 'clear sky'}
    end as condition
  from cycles
)

select
  dt,
  timezone,
  city_name,
  lat::double as lat,
  lon::double as lon,
  {
    temp: temp,
    -- Apparent temperature: vapour pressure adds to it and wind takes from it.
    feels_like: round(temp + 2.015 * exp(17.27 * dew_point / (237.7 + dew_point)) - 0.7 * wind_speed - 4, 2),
    pressure: round(1012 - pressure_swing * (storminess + 0.5 * gusts))::integer,
    humidity: humidity,
    dew_point: dew_point
  } as main,
  {'all': clouds} as clouds,
  -- Strong winds keep to the prevailing direction and light ones wander.
  {speed: wind_speed, deg: (round(wind_from + veer * turning * (1 - 0.6 * gusts))::integer + 360) % 360} as wind,
  [condition] as weather,
  case when precipitation > 0 and temp >= 1 then {'1h': precipitation} end as rain,
  case when precipitation > 0 and temp < 1 then {'1h': precipitation} end as snow,
  round(12 * sun ** 2.3 * (1 - 0.72 * (clouds / 100) ** 2.5), 2) as uv_index
from sky
order by place, dt
