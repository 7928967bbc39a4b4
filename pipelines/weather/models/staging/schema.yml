version: 2

models:
  - name: weather_readings
    description: Every bronze record once, typed and in metric units, with the reason if it cannot be used.
    columns:
      - name: city
        description: From a city folder in the file's path, else from the record.
      - name: dt
        description: Time of the reading, in seconds since 1970 UTC.
      - name: timezone_off
        description: Seconds ahead of UTC; 0 if the record gave none.
      - name: lat
        description: Degrees north.
      - name: lon
        description: Degrees east.
      - name: temp
        description: Air temperature, °C.
      - name: feels_like
        description: Apparent temperature, °C.
      - name: humidity
        description: Relative humidity, %.
      - name: pressure
        description: Air pressure, hPa.
      - name: wind_speed
        description: Wind speed, m/s.
      - name: wind_deg
        description: Where the wind comes from, in degrees clockwise from north.
      - name: clouds_pct
        description: Cloud cover, %.
      - name: uv_index
        description: UV index, where the record has one.
      - name: rain_1h
        description: Rain in the hour, mm; a third of the 3-hour figure if only that is given, else 0.
      - name: snow_1h
        description: Snow in the hour, mm, by the same rule as rain.
      - name: weather_main
        description: The primary condition, such as Clouds.
      - name: weather_desc
        description: The primary condition in detail, such as broken clouds.
      - name: source_units
        description: The units that the record was read in.
        data_tests:
          - accepted_values: { values: [metric, imperial, kelvin] }
      - name: src_system
        description: How the record arrived.
      - name: is_sample
        description: Whether the file is made-up sample data.
      - name: reject_reason
        description: The first check that the record failed.
      - name: rejected_record
        description: The record as it came, if it was rejected.
      - name: _source_file
        description: The file under inbox/weather, or the topic and partition under kafka/.
      - name: _source_hash
        description: Digest of the file's content.
      - name: _source_row
        description: Position of the record in its file, from 1.
      - name: _loaded_at
        description: When the file was loaded.

  - name: weather_files
    description: What became of each loaded file.
    data_tests:
      - unique_combination: { columns: [_source_file, _loaded_at] }
    columns:
      - name: _source_file
        description: The file under inbox/weather, or the topic and partition under kafka/.
      - name: _source_hash
        description: Digest of the file's content.
      - name: _loaded_at
        description: When the file was loaded.
      - name: is_sample
        description: Whether the file is made-up sample data.
      - name: n_rows
        description: Records in the file.
      - name: n_rejected
        description: Records rejected, for any reason.
      - name: n_without_city
        description: Records rejected for naming no city.
      - name: n_with_wind_power
        description: Accepted records with a temperature, a pressure and a wind speed.
      - name: refusal
        description: Why the whole file was refused, if it was.
      - name: first_bad_row
        description: The first record rejected for something other than its city.
      - name: first_bad_reason
        description: Why that record was rejected.
      - name: is_replaced
        description: Whether the same path or the same content was loaded again later.

  - name: weather_hours
    description: The observations averaged to one row for each city and hour, before scoring.

  - name: weather_baselines
    description: The percentiles that scale each measure, for each city and calendar month.
    data_tests:
      - unique_combination: { columns: [city_name, month, measure] }
    columns:
      - name: city_name
        description: The city.
      - name: month
        description: Month, 1 to 12.
      - name: measure
        description: Wind power, or solar potential from one source.
        data_tests:
          - accepted_values: { values: [wind, uv, clouds] }
      - name: baseline_year
        description: The year that the percentiles come from.
      - name: n_readings
        description: Readings behind this row.
      - name: p5
        description: The value that scores 0.
      - name: p95
        description: The value that scores 1.

  - name: weather_usable_hours
    description: The scored hours of the usable days, within the cities, years and months asked for.
