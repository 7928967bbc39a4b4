-- Every price in every market_chart reply, with the market cap and volume of the same moment, and why it cannot be used.
{{ config(materialized='incremental', incremental_strategy='append') }}

{%- set reply = '_source_file, _source_hash, _source_row, _loaded_at' %}

with replies as (
  select * from {{ changes(source('bronze', 'historical_prices')) }} where _change_type = 'insert'
),

pairs as (
  {%- for series in ['prices', 'market_caps', 'total_volumes'] %}
  select {{ reply }}, '{{ series }}' as series, {{ each_json_item('record', series) }} as pair from replies
  {{ 'union all' if not loop.last }}
  {%- endfor %}
),

numbers as (
  select
    *,
    {{ try_double(json_value_at('pair', '$[0]')) }} as point_ms,
    {{ try_double(json_value_at('pair', '$[1]')) }} as amount
  from pairs
),

-- The three lists can differ in length, so they are matched by time and not by position.
points as (
  select
    {{ reply }},
    -- From 2001 to 2286. A time in seconds falls outside.
    {{ from_epoch_ms('case when point_ms >= 1e12 and point_ms < 1e13 then point_ms end') }} as point_at,
    max(case when series = 'prices' then pair end) as price_pair,
    max(case when series = 'prices' then {{ positive('amount') }} end) as price_usd,
    max(case when series = 'market_caps' then {{ positive('amount') }} end) as market_cap_usd,
    max(case when series = 'total_volumes' then {{ positive('amount') }} end) as volume_24h_usd
  from numbers
  group by {{ reply }}, point_ms
  having count(case when series = 'prices' then 1 end) > 0
)

select
  -- A browser saves a second copy as "bitcoin (1).json".
  regexp_extract(lower(_source_file), '([^/]+?)( ?[(][0-9]+[)])?([.]jsonl?)?([.]gz)?$', 1) as coin_id,
  cast(point_at as date) as price_date,
  point_at,
  price_usd,
  market_cap_usd,
  volume_24h_usd,
  case
    when price_pair is null then 'the reply has no prices'
    when point_at is null then 'the time is not in epoch milliseconds: ' || price_pair
    when price_usd is null then 'the price is not above zero: ' || price_pair
  end as reject_reason,
  _source_file,
  _source_row,
  _loaded_at
from points
