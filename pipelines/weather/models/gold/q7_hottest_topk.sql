-- Q7. Which days of each month were the hottest?
{{ top_days(ref('fact_weather_daily'), 'max_temp', 'desc') }}
