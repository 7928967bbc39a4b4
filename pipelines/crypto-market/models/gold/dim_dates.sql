-- One row for each date that has a price.
with dates as (
  select distinct price_date as date_day from {{ ref('stg_prices') }}
)

select
  date_day,
  cast(year(date_day) as int) as year,
  cast(month(date_day) as int) as month,
  cast(day(date_day) as int) as day_of_month,
  cast({{ weekday_from_sunday('date_day') }} as int) as day_of_week,
  cast(weekofyear(date_day) as int) as week_of_year,
  cast(quarter(date_day) as int) as quarter,
  {{ weekday_from_sunday('date_day') }} in (1, 7) as is_weekend,
  {{ day_name('date_day') }} as day_name,
  {{ month_name('date_day') }} as month_name
from dates
order by date_day
