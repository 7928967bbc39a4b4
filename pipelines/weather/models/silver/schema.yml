version: 2

models:
  - name: weather_observations
    description: One checked reading for each city and moment. The newest load wins.
    data_tests:
      - unique_combination: { columns: [city, event_ts] }
    columns:
      - name: city
        description: From a city folder in the file's path, else from the record.
        data_tests: [not_null]
      - name: event_ts
        description: Time of the reading, UTC.
        data_tests: [not_null]
      - name: event_date
        description: Date, UTC.
      - name: event_year
        description: Year, UTC.
      - name: event_month
        description: Month, UTC.
      - name: event_day
        description: Day of the month, UTC.
      - name: timezone_off
        description: Seconds ahead of UTC; 0 if the record gave none.
      - name: local_ts
        description: Time on the city's clock.
      - name: local_hour
        description: Hour on the city's clock, 0 to 23.
      - name: is_daylight
        description: Local hour 7 to 19, or the sun above the horizon if daylight is solar.
      - name: lat
        description: Degrees north.
      - name: lon
        description: Degrees east.
      - name: temp
        description: Air temperature, °C.
        data_tests:
          - accepted_range: { min_value: -90, max_value: 60 }
      - name: feels_like
        description: Apparent temperature, °C.
      - name: humidity
        description: Relative humidity, %.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 100 }
      - name: pressure
        description: Air pressure, hPa.
        data_tests:
          - accepted_range: { min_value: 300, max_value: 1100 }
      - name: wind_speed
        description: Wind speed, m/s.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 120 }
      - name: wind_deg
        description: Where the wind comes from, in degrees clockwise from north.
      - name: clouds_pct
        description: Cloud cover, %.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 100 }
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
      - name: solar_potential_raw
        description: The UV index, else the clear share of the sky in daylight and 0 at night.
      - name: solar_source
        description: What solar_potential_raw was taken from.
        data_tests:
          - accepted_values: { values: [uv, clouds] }
      - name: air_density
        description: Density of dry air at this pressure and temperature, kg/m³.
      - name: wind_power_wm2
        description: Power in the wind, W/m².
      - name: cloud_bin
        description: Band of cloud cover, lower edge included.
      - name: wind_bin
        description: Band of wind speed, lower edge included.
      - name: humidity_bin
        description: Band of humidity, lower edge included.
      - name: src_system
        description: How the record arrived.
        data_tests:
          - accepted_values: { values: [manual, airbyte, api, stream] }
      - name: _source_file
        description: The file under inbox/weather, or the topic and partition under kafka/.
      - name: _source_row
        description: Position of the record in its file, from 1.
      - name: _loaded_at
        description: When the file was loaded.

  - name: weather_observations_rejected
    description: The records that were kept out of weather_observations.
    columns:
      - name: reject_reason
        description: The first check that the record failed.
        data_tests: [not_null]
      - name: city
        description: From a city folder in the file's path, else from the record.
      - name: event_ts
        description: Time of the reading, UTC.
      - name: record
        description: The record as it came.
      - name: src_system
        description: How the record arrived.
      - name: _source_file
        description: The file under inbox/weather, or the topic and partition under kafka/.
      - name: _source_hash
        description: Digest of the file's content.
      - name: _source_row
        description: Position of the record in its file, from 1.
      - name: _loaded_at
        description: When the file was loaded.
