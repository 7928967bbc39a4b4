version: 2

models:
  - name: dim_date
    description: Every date from the first observation to the last.
    columns:
      - name: date_key
        description: The date as yyyymmdd.
        data_tests: [not_null, unique]
      - name: date
        description: The date.
      - name: year
        description: Calendar year.
      - name: quarter
        description: Quarter, 1 to 4.
      - name: month
        description: Month, 1 to 12.
      - name: day
        description: Day of the month.
      - name: day_of_week
        description: Monday is 1 and Sunday is 7.
      - name: is_weekend
        description: Saturday or Sunday.

  - name: dim_city
    description: One row a city, at the position that it last reported.
    columns:
      - name: city_key
        description: The MD5 of the city's name.
        data_tests: [not_null, unique]
      - name: city_name
        description: The city.
      - name: lat
        description: Degrees north.
      - name: lon
        description: Degrees east.
      - name: timezone_off
        description: Seconds ahead of UTC; 0 if the record gave none.
      - name: first_event_ts
        description: Time of the earliest reading, UTC.
      - name: last_event_ts
        description: Time of the latest reading, UTC.

  - name: dim_weather_condition
    description: One row for each condition and description that was observed.
    columns:
      - name: condition_key
        description: A digest of the condition and its description.
        data_tests: [not_null, unique]
      - name: weather_main
        description: The primary condition, such as Clouds.
      - name: weather_desc
        description: The primary condition in detail, such as broken clouds.

  - name: fact_weather_hourly
    description: One scored row for each city and hour. Several readings in an hour are averaged.
    data_tests:
      - unique_combination: { columns: [city_key, event_ts] }
    columns:
      - name: city_key
        description: Key of gold.dim_city, the MD5 of the city's name.
        data_tests:
          - relationships: { to: ref('dim_city'), field: city_key }
      - name: date_key
        description: Key of gold.dim_date, as yyyymmdd.
        data_tests:
          - relationships: { to: ref('dim_date'), field: date_key }
      - name: condition_key
        description: Key of gold.dim_weather_condition, a digest of the condition and its description.
        data_tests:
          - relationships: { to: ref('dim_weather_condition'), field: condition_key }
      - name: city_name
        description: The city.
      - name: event_ts
        description: Start of the hour, UTC.
      - name: date
        description: The day, in UTC unless day_boundary is local.
      - name: year
        description: Calendar year.
      - name: month
        description: Month, 1 to 12.
      - name: timezone_off
        description: Seconds ahead of UTC; 0 if the record gave none.
      - name: local_hour
        description: Hour on the city's clock, 0 to 23.
      - name: is_daylight
        description: Local hour 7 to 19, or the sun above the horizon if daylight is solar.
      - name: solar_norm
        description: Solar potential against the month's baseline, 0 to 1; 0 at night.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 1 }
      - name: wind_norm
        description: Wind power against the month's baseline, 0 to 1.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 1 }
      - name: rps_hour
        description: Renewable potential score, 0.6 solar and 0.4 wind in daylight, and wind alone at night.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 1 }
      - name: solar_potential_raw
        description: The UV index, else the clear share of the sky in daylight and 0 at night.
      - name: solar_source
        description: What solar_potential_raw was taken from.
      - name: wind_power_wm2
        description: Power in the wind, W/m².
      - name: wind_speed
        description: Wind speed, m/s.
      - name: wind_deg
        description: Where the wind comes from, in degrees clockwise from north.
      - name: wind_sector
        description: Compass sector, from 0 (N) clockwise to 7 (NW).
        data_tests:
          - accepted_range: { min_value: 0, max_value: 7 }
      - name: sector_name
        description: The compass point that the wind comes from.
      - name: temp
        description: Air temperature, °C.
      - name: feels_like
        description: Apparent temperature, °C.
      - name: humidity
        description: Relative humidity, %.
      - name: pressure
        description: Air pressure, hPa.
      - name: air_density
        description: Density of dry air at this pressure and temperature, kg/m³.
      - name: clouds_pct
        description: Cloud cover, %.
      - name: uv_index
        description: UV index, where the record has one.
      - name: rain_1h
        description: Rain in the hour, mm; a third of the 3-hour figure if only that is given, else 0.
      - name: snow_1h
        description: Snow in the hour, mm, by the same rule as rain.
      - name: precip_1h
        description: Rain plus snow, mm.
      - name: weather_main
        description: The primary condition, such as Clouds.
      - name: weather_desc
        description: The primary condition in detail, such as broken clouds.
      - name: lat
        description: Degrees north.
      - name: lon
        description: Degrees east.
      - name: n_readings
        description: Readings behind this row.

  - name: fact_weather_daily
    description: One row for each city and date.
    data_tests:
      - unique_combination: { columns: [city_key, date_key] }
    columns:
      - name: city_key
        description: Key of gold.dim_city, the MD5 of the city's name.
      - name: date_key
        description: Key of gold.dim_date, as yyyymmdd.
      - name: city_name
        description: The city.
      - name: date
        description: The day, in UTC unless day_boundary is local.
      - name: year
        description: Calendar year.
      - name: month
        description: Month, 1 to 12.
      - name: hours_observed
        description: Hours with a reading.
      - name: hours_daylight
        description: Daylight hours with a reading.
      - name: solar_idx_day
        description: Mean solar score over the daylight hours.
      - name: wind_idx_day
        description: Mean wind score over all hours.
      - name: rps_day
        description: Mean renewable potential score over all hours.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 1 }
      - name: precip_1d_sum
        description: Rain plus snow, mm.
      - name: avg_clouds
        description: Mean cloud cover, %.
      - name: avg_humidity
        description: Mean relative humidity, %.
      - name: max_temp
        description: Highest hourly temperature, °C.
      - name: min_temp
        description: Lowest hourly temperature, °C.
      - name: pct_sunny_hours
        description: Share of the scored hours with a solar score above 0.6, 0 to 1.
      - name: pct_windy_hours
        description: Share of the scored hours with a wind score above 0.6, 0 to 1.
      - name: day_coverage_pct
        description: Daylight hours observed over those expected, 0 to 1.
      - name: coverage_quality
        description: The day's coverage, good from 0.6, partial from 0.2, else low.
        data_tests:
          - accepted_values: { values: [good, partial, low] }
