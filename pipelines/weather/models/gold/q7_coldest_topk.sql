-- Q7. Which days of each month were the coldest?
{{ top_days(ref('fact_weather_daily'), 'min_temp', 'asc') }}
