-- Every date from the first observation to the last, gaps included.
with span as (
  select min(date) as first_date, max(date) as last_date from {{ ref('weather_hours') }}
),

dates as (
  select {{ each_date('first_date', 'last_date') }} as date from span
)

select
  {{ date_key('date') }} as date_key,
  date,
  cast(year(date) as int) as year,
  cast(quarter(date) as int) as quarter,
  cast(month(date) as int) as month,
  cast(day(date) as int) as day,
  cast({{ iso_weekday('date') }} as int) as day_of_week,
  {{ iso_weekday('date') }} >= 6 as is_weekend
from dates
order by date
