-- The messages of a producer that polls three made-up coins. A price depends only on the seed and the time, so a
-- stream carries on from any earlier run.
with calls as (
  {%- if starts %}
  select starts_at as called_at from {{ starts }}
  {%- else %}
  -- A late message of the day before arrives in this one.
  select timestamp '{{ day }}' + to_milliseconds(number * 86400000 // {{ var('volume') }}) as called_at
  from range({{ 0 - var('volume') if continues else 0 }}, {{ var('volume') }}) as numbers (number)
  {%- endif %}
),

fated as (
  select
    called_at,
    epoch_ms(called_at) // 1000 as second,
    if(
      {{ chance(["'invalid'", 'called_at']) }} < {{ var('invalid') }},
      ['error', 'error', 'cut', 'no_price', 'zero_price'][1 + floor(5 * {{ chance(["'fault'", 'called_at']) }})::int],
      'none'
    ) as fault,
    if(
      {{ chance(["'late'", 'called_at']) }} < {{ var('late') }},
      {{ chance(["'delay'", 'called_at']) }} * {{ 60 if starts else 7200 }},
      0
    ) as delay_seconds,
    if({{ chance(["'repeat'", 'called_at']) }} < {{ var('duplicates') }}, 2, 1) as copies
  from calls
),

coins (coin, usual_price, supply, swing) as (
  values ('aldercoin', 41000, 19e6, 0.035), ('birchcoin', 2300, 120e6, 0.05), ('cedarcoin', 96, 450e6, 0.07)
),

prices as (
  select
    *,
    {{ market_price('second') }} as price,
    {{ market_price('(second - 86400)') }} as price_a_day_ago,
    0.03 * exp(0.4 * {{ wander("coin || ' volume'", 'second') }}) as turnover
  from fated
  cross join coins
),

replies as (
  select
    called_at, fault, delay_seconds, copies,
    to_json(map_from_entries(list((coin, {
      'usd': case
        when coin = 'birchcoin' and fault = 'no_price' then null
        when coin = 'cedarcoin' and fault = 'zero_price' then 0
        else round(price, if(usual_price < 1000, 3, 2))
      end,
      'usd_market_cap': round(price * supply),
      'usd_24h_vol': round(price * supply * turnover),
      'usd_24h_change': round(100 * (price / price_a_day_ago - 1), 4),
      'last_updated_at': second
    }) order by coin))) as reply
  from prices
  group by all
),

delivered as (
  select *, called_at + to_milliseconds(round(1000 * delay_seconds)::bigint + 700 * copy) as _arrives_at
  from (select *, unnest(range(copies)) as copy from replies)
)

select
  _arrives_at,
  if(fault = 'error', 'error', 'success') as status,
  case when fault = 'cut' then to_json(left(reply, 40)) when fault <> 'error' then reply end as data,
  if(fault = 'error', '429 Too Many Requests', null) as error,
  strftime(called_at, '%Y-%m-%dT%H:%M:%S.%g') as api_call_timestamp,
  strftime(called_at + interval 180 millisecond, '%Y-%m-%dT%H:%M:%S.%g') as ingestion_timestamp,
  'generator' as source_system
from delivered
{%- if not starts %}
where cast(_arrives_at as date) = date '{{ day }}'
{%- endif %}
