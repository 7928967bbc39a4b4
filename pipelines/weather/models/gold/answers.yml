version: 2

models:
  - name: q1_solar_hour_by_month
    description: Which hours of the day are best for solar power?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, local_hour] }
    columns:
      - name: city_name
        description: The city.
      - name: year
        description: Calendar year.
      - name: month
        description: Month, 1 to 12.
      - name: local_hour
        description: Hour on the city's clock, 0 to 23.
      - name: solar_idx_mean
        description: Mean solar score, 0 to 1.
      - name: avg_clouds
        description: Mean cloud cover, %.
      - name: precip_1h_mean
        description: Mean rain plus snow, mm.
      - name: obs_days
        description: Days on which this hour has a score.
      - name: hours_coverage_pct
        description: Those days over the days in the month, 0 to 1.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 1 }
      - name: coverage_quality
        description: Low under 7 days, else good from 0.6 of the month and partial below that.

  - name: q2_wind_patterns
    description: Which hours of the day are best for wind power?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, local_hour] }
    columns:
      - name: city_name
        description: The city.
      - name: year
        description: Calendar year.
      - name: month
        description: Month, 1 to 12.
      - name: local_hour
        description: Hour on the city's clock, 0 to 23.
      - name: wind_idx_mean
        description: Mean wind score, 0 to 1.
      - name: wind_power_wm2_mean
        description: Mean power in the wind, W/m².
      - name: obs_days
        description: Days on which this hour has a score.
      - name: hours_coverage_pct
        description: Those days over the days in the month, 0 to 1.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 1 }
      - name: coverage_quality
        description: Low under 7 days, else good from 0.6 of the month and partial below that.

  - name: q3_weather_main
    description: Which weather conditions lower the renewable potential?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, weather_main] }
    columns:
      - name: city_name
        description: The city.
      - name: year
        description: Calendar year.
      - name: month
        description: Month, 1 to 12.
      - name: weather_main
        description: The primary condition, such as Clouds.
      - name: n_hours
        description: Hours counted.
      - name: n_days
        description: Days that those hours fall on.
      - name: rps_mean
        description: Mean score under this condition.
      - name: rps_baseline
        description: Mean score of the city and month under all conditions.
      - name: rps_delta
        description: The mean minus the baseline.
      - name: rps_delta_pct
        description: That difference in percent of the baseline.
      - name: rps_ci_low
        description: Lower end of the mean's 95 % interval; null for a single hour.
      - name: rps_ci_high
        description: Upper end of that interval.
      - name: rps_reduction_confident
        description: Whether the whole interval is below the baseline.

  - name: q4_today_vs_last_year
    description: How does a day compare with the same day a year earlier?
    data_tests:
      - unique_combination: { columns: [city_name, date] }
    columns:
      - name: city_name
        description: The city.
      - name: date
        description: The day, in UTC unless day_boundary is local.
      - name: date_last_year
        description: The day compared with.
      - name: rps_today
        description: The day's score.
      - name: rps_last_year
        description: The score a year earlier; null if there is none.
      - name: diff_abs
        description: This day's score minus the earlier one.
      - name: diff_pct
        description: That difference in percent of the earlier score.
      - name: coverage_quality
        description: The day's coverage, good from 0.6, partial from 0.2, else low.
      - name: analysis_note
        description: The comparison in words.

  - name: q5_best_days_topk
    description: Which days of each month had the most renewable potential?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, rank] }
    columns: &ranked_days
      - name: city_name
        description: The city.
      - name: year
        description: Calendar year.
      - name: month
        description: Month, 1 to 12.
      - name: rank
        description: Place within the city and month, from 1.
      - name: date
        description: The day, in UTC unless day_boundary is local.
      - name: rps_day
        description: Mean renewable potential score over all hours.
      - name: solar_idx_day
        description: Mean solar score over the daylight hours.
      - name: wind_idx_day
        description: Mean wind score over all hours.
      - name: max_temp
        description: Highest hourly temperature, °C.
      - name: min_temp
        description: Lowest hourly temperature, °C.
      - name: precip_1d_sum
        description: Rain plus snow, mm.
      - name: avg_clouds
        description: Mean cloud cover, %.
      - name: avg_humidity
        description: Mean relative humidity, %.
      - name: pct_sunny_hours
        description: Share of the scored hours with a solar score above 0.6, 0 to 1.
      - name: pct_windy_hours
        description: Share of the scored hours with a wind score above 0.6, 0 to 1.
      - name: hours_observed
        description: Hours with a reading.
      - name: hours_daylight
        description: Daylight hours with a reading.
      - name: day_coverage_pct
        description: Daylight hours observed over those expected, 0 to 1.
      - name: coverage_quality
        description: The day's coverage, good from 0.6, partial from 0.2, else low.

  - name: q5_worst_days_topk
    description: Which days of each month had the least renewable potential?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, rank] }
    columns: *ranked_days

  - name: q6_wind_sector_topk
    description: Where does the wind come from?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, rank] }
    columns:
      - name: city_name
        description: The city.
      - name: year
        description: Calendar year.
      - name: month
        description: Month, 1 to 12.
      - name: rank
        description: Place within the city and month, from 1.
      - name: sector_name
        description: The compass point that the wind comes from.
      - name: n_hours
        description: Hours counted.
      - name: n_days
        description: Days that those hours fall on.
      - name: sector_hours_share
        description: Share of the usable hours that have a direction, 0 to 1, before the cut to top_k.
        data_tests:
          - accepted_range: { min_value: 0, max_value: 1 }
      - name: wind_power_wm2_avg
        description: Mean power in the wind, W/m².
      - name: wind_norm_avg
        description: Mean wind score, 0 to 1.

  - name: q7_hottest_topk
    description: Which days of each month were the hottest?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, rank] }
    columns: *ranked_days

  - name: q7_coldest_topk
    description: Which days of each month were the coldest?
    data_tests:
      - unique_combination: { columns: [city_name, year, month, rank] }
    columns: *ranked_days
