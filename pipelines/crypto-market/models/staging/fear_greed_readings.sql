-- Every reading in every Fear & Greed reply, typed, and why it cannot be used.
{{ config(materialized='incremental', incremental_strategy='append') }}

-- A record is a whole reply, or already one item of its data list.
with items as (
  select _source_file, _source_row, _loaded_at, {{ each_json_item('record', 'data', otherwise='record') }} as item
  from {{ changes(source('bronze', 'fear_greed')) }}
  where _change_type = 'insert'
),

fields as (
  select
    *,
    {{ try_double(json_value_at('item', '$.timestamp')) }} as seconds,
    {{ try_double(json_value_at('item', '$.value')) }} as amount,
    {{ json_value_at('item', '$.value_classification') }} as classification
  from items
),

typed as (
  select
    *,
    {{ from_epoch_ms('case when seconds >= 1e9 and seconds < 1e10 then 1000 * seconds end') }} as reading_at,
    cast(case when amount between 0 and 100 and amount = round(amount) then amount end as int) as fear_greed_value
  from fields
)

select
  cast(reading_at as date) as index_date,
  reading_at,
  fear_greed_value,
  classification,
  case
    when reading_at is null then 'there is no timestamp in epoch seconds: ' || coalesce(left(item, 200), 'null')
    when fear_greed_value is null then 'the value is not a whole number from 0 to 100: ' || left(item, 200)
  end as reject_reason,
  _source_file,
  _source_row,
  _loaded_at
from typed
