-- A made-up index that follows the sample market's last two weeks, in the shape of a reply's data list.
with moods as (
  select
    epoch_seconds,
    sum(market_move) over (order by tick rows 13 preceding) as momentum,
    cast(round(50 + 44 * tanh(6 * momentum + 0.12 * {{ sample_noise('mood') }})) as int) as mood
  from ({{ sample_market() }})
)

select
  cast(mood as varchar) as value,
  case
    when mood <= 25 then 'Extreme Fear'
    when mood <= 46 then 'Fear'
    when mood <= 54 then 'Neutral'
    when mood <= 75 then 'Greed'
    else 'Extreme Greed'
  end as value_classification,
  cast(epoch_seconds as varchar) as "timestamp"
from moods
order by epoch_seconds desc
