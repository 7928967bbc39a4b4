-- A price for a day that has not come means a wrong file or a wrong clock.
select
  _source_file || ' has a price for ' || cast(max(price_date) as string) || ', which is in the future.' as message,
  'Remove the file, then restore bronze.historical_prices to the version before it was loaded.' as hint
from {{ ref('daily_prices') }}
where price_date > current_date
group by _source_file
