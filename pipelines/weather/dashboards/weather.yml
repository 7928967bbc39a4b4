title: Solar and wind potential
description: Scores run from 0 to 1, against what is usual for the city in that month.
order: 1

filters:
  - name: city
    label: City
    options: select distinct city_name from gold.q2_wind_patterns order by city_name

  - name: month
    label: Month
    options: |
      select make_date(year, month, 1) as first_day, strftime(first_day, '%B %Y')
      from gold.q2_wind_patterns
      where city_name = $city
      group by all
      order by first_day desc
    default:
      # The latest month that is nearly complete, else the fullest: data often ends a few days into a month.
      sql: |
        select make_date(year, month, 1) as first_day
        from gold.q2_wind_patterns
        where city_name = $city
        group by all
        order by least(avg(hours_coverage_pct), 0.8) desc, first_day desc

tiles:
  - title: Q1. Which hours are best for solar?
    width: 4
    summary: answer
    sql: |
      select
        *,
        printf('%02d:00', local_hour) as hour,
        case when rank() over best <= 3 and solar_idx_mean > 0 then 'Top three' else 'Other hours' end as standing,
        format('Best at {}, scoring {:.2f}', first(hour) over best, max(solar_idx_mean) over ())
          || case when first(coverage_quality) over best = 'low' then ' (few days observed)' else '' end as answer
      from gold.q1_solar_hour_by_month
      where city_name = $city and make_date(year, month, 1) = $month
      window best as (order by solar_idx_mean desc nulls last, local_hour)
      order by local_hour
    chart:
      type: bar
      x: { column: hour, label: Local time }
      y: { column: solar_idx_mean, label: Solar score, decimals: 3 }
      color_by: standing
      colors: { Top three: orange, Other hours: grey }
      tooltip:
        - { column: avg_clouds, label: Cloud cover, unit: '%', decimals: 0 }
        - { column: obs_days, label: Days observed }

  - title: Q2. Which hours are best for wind?
    width: 4
    summary: answer
    sql: |
      select
        *,
        avg(wind_idx_mean) over () as all_hours,
        format('Best at {:02d}:00, scoring {:.2f}', first(local_hour) over best, max(wind_idx_mean) over ())
          || case when first(coverage_quality) over best = 'low' then ' (few days observed)' else '' end as answer
      from gold.q2_wind_patterns
      where city_name = $city and make_date(year, month, 1) = $month
      window best as (order by wind_idx_mean desc nulls last, local_hour)
      order by local_hour
    chart:
      type: area
      x: { column: local_hour, label: Local hour }
      y: { column: wind_idx_mean, label: Wind score, decimals: 3, color: blue }
      references:
        - { at: { column: all_hours }, label: Mean of all hours }
      tooltip:
        - { column: wind_power_wm2_mean, label: Wind power, unit: W/m², decimals: 1 }
        - { column: obs_days, label: Days observed }

  - title: Q3. Which conditions lower the potential?
    width: 4
    summary: answer
    sql: |
      select
        *,
        case when rps_reduction_confident then 'Lower' else 'Not clearly lower' end as effect,
        coalesce(
          'Below the mean: ' || string_agg(format('{} by {:.0f}%', weather_main, -rps_delta_pct), ', ' order by rps_mean)
            filter (rps_reduction_confident) over (),
          'None is clearly below the mean'
        ) as answer
      from gold.q3_weather_main
      where city_name = $city and make_date(year, month, 1) = $month
      order by rps_mean, weather_main
    chart:
      type: bar
      horizontal: true
      x: { column: weather_main, label: '' }
      y: { column: rps_mean, label: Renewable potential score, decimals: 3 }
      error: { low: rps_ci_low, high: rps_ci_high, label: 95% interval }
      color_by: effect
      colors: { Lower: orange, Not clearly lower: grey }
      references:
        - { at: { column: rps_baseline }, label: Mean, color: blue }
      tooltip:
        - { column: rps_delta_pct, label: Against the mean, unit: '%', decimals: 1 }
        - { column: n_hours, label: Hours observed }

  - title: Q4. Better or worse than a year earlier?
    width: 3
    summary: answer
    filters:
      - name: day
        label: Day
        type: date
        default:
          sql: select coalesce($run_date, max(date)) from gold.q4_today_vs_last_year where city_name = $city
    # After a run with a date, the Q4 table holds that day alone. The daily facts can answer for any day.
    sql: |
      with days (period, date) as (
        values ('Year earlier', cast($day - interval 1 year as date)), ('Chosen day', $day)
      ),
      scored as (
        select
          period, days.date, rps_day, solar_idx_day, wind_idx_day, hours_observed, coverage_quality,
          max(rps_day) filter (days.date = $day) over () as chosen,
          max(rps_day) filter (days.date < $day) over () as earlier
        from days
        left join gold.fact_weather_daily as facts on facts.date = days.date and city_name = $city
      )
      select
        *,
        strftime(date, '%-d %b %Y') as day,
        case
          when chosen is null then 'No score for this day'
          when earlier is null then 'No score for a year earlier'
          when bool_or(coverage_quality = 'low') over () then 'Too few hours for a fair comparison'
          when round(chosen - earlier, 6) = 0 then 'The same as a year earlier'
          when earlier = 0 then 'Higher than a year earlier'
          else format('{:.1f}% {} than a year earlier', abs(100 * (chosen / earlier - 1)), if(chosen > earlier, 'higher', 'lower'))
        end as answer
      from scored
      where coalesce(chosen, earlier) is not null
      order by date
    chart:
      type: bar
      x: { column: day, label: '' }
      y: { column: rps_day, label: Score, decimals: 3 }
      labels: true
      color_by: period
      colors: { Year earlier: grey, Chosen day: blue }
      tooltip:
        - { column: solar_idx_day, label: Solar score, decimals: 3 }
        - { column: wind_idx_day, label: Wind score, decimals: 3 }
        - { column: hours_observed, label: Hours observed }

  - title: Q5. Which days were best and worst?
    width: 3
    summary: answer
    sql: |
      with ends as (
        select 'Best' as side, rank as place, * from gold.q5_best_days_topk
        union all
        select 'Worst', -rank, * from gold.q5_worst_days_topk
      )
      select
        *,
        strftime(date, '%-d %b') as day,
        format('Best {}, worst {}', max(day) filter (place = 1) over (), max(day) filter (place = -1) over ()) as answer
      from ends
      where city_name = $city and make_date(year, month, 1) = $month
      order by place < 0, place
    chart:
      type: bar
      horizontal: true
      x: { column: day, label: '' }
      y: { column: rps_day, label: Renewable potential score, decimals: 3 }
      labels: true
      color_by: side
      colors: { Best: green, Worst: grey }
      tooltip:
        - { column: solar_idx_day, label: Solar score, decimals: 3 }
        - { column: wind_idx_day, label: Wind score, decimals: 3 }
        - { column: precip_1d_sum, label: Precipitation, unit: mm, decimals: 1 }

  - title: Q6. Where does the wind come from?
    width: 3
    summary: answer
    # The Q6 table keeps only the top sectors, and a rose needs all eight.
    sql: |
      with compass as (
        select unnest(['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW']) as sector, unnest(range(8)) as wind_sector
      ),
      counted as (
        select round(max(n_hours / sector_hours_share)) as n_hours
        from gold.q6_wind_sector_topk
        where city_name = $city and make_date(year, month, 1) = $month
      ),
      usable as (
        select wind_sector, hourly.wind_speed
        from gold.fact_weather_hourly as hourly
        join gold.fact_weather_daily as daily using (city_key, date_key)
        where daily.city_name = $city and make_date(daily.year, daily.month, 1) = $month
          and wind_sector is not null
        -- Low-coverage days count here if the Q6 table counted every hour, as it does with include_low_coverage.
        qualify daily.coverage_quality <> 'low' or count(*) over () = (from counted)
      ),
      hours as (select *, 100 / count(*) over () as share from usable)
      select
        sector,
        coalesce(sum(share) filter (wind_speed < 3), 0) as light,
        coalesce(sum(share) filter (wind_speed >= 3 and wind_speed < 6), 0) as moderate,
        coalesce(sum(share) filter (wind_speed >= 6 and wind_speed < 9), 0) as fresh,
        coalesce(sum(share) filter (wind_speed >= 9), 0) as strong,
        coalesce(sum(share), 0) as total,
        format('Most often {}: {:.0f}% of hours', first(sector) over commonest, max(sum(share)) over ()) as answer
      from compass
      left join hours using (wind_sector)
      where exists (from hours)
      group by sector, wind_sector
      window commonest as (order by count(share) desc, wind_sector)
      order by wind_sector
    chart:
      type: rose
      category: sector
      value:
        - { column: light, label: 0–3, unit: '%', decimals: 1, color: blue }
        - { column: moderate, label: 3–6, unit: '%', decimals: 1, color: green }
        - { column: fresh, label: 6–9, unit: '%', decimals: 1, color: yellow }
        - { column: strong, label: 9+ m/s, unit: '%', decimals: 1, color: purple }
      tooltip:
        - { column: total, label: All speeds, unit: '%', decimals: 1 }

  - title: Q7. Which days were hottest and coldest?
    width: 3
    summary: answer
    sql: |
      with ends as (
        select 'Highest highs' as side, rank as place, max_temp as temperature, * from gold.q7_hottest_topk
        union all
        select 'Lowest lows', -rank, min_temp, * from gold.q7_coldest_topk
      )
      select
        *,
        strftime(date, '%-d %b') as day,
        format('From {:.1f} °C to {:.1f} °C', min(temperature) over (), max(temperature) over ()) as answer
      from ends
      where city_name = $city and make_date(year, month, 1) = $month
      order by place < 0, place
    chart:
      type: bar
      horizontal: true
      x: { column: day, label: '' }
      y: { column: temperature, label: Temperature, unit: °C, decimals: 1 }
      labels: true
      color_by: side
      colors: { Highest highs: orange, Lowest lows: blue }
      tooltip:
        - { column: avg_humidity, label: Humidity, unit: '%', decimals: 0 }
