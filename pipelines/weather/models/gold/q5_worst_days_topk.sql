-- Q5. Which days of each month had the least renewable potential?
{{ top_days(ref('fact_weather_daily'), 'rps_day', 'asc') }}
