-- Each bronze row is exactly one of: an observation, a reject, or a duplicate of an observation's city and time.
with outcomes as (
  select _source_file, _loaded_at, _source_row, 1 as arrived, 0 as settled
  from {{ source('bronze', 'openweather') }}

  union all
  select _source_file, _loaded_at, _source_row, 1, 0 from {{ source('bronze', 'openweather_stream') }}

  union all
  select _source_file, _loaded_at, _source_row, 0, 1 from {{ ref('weather_observations') }}

  union all
  select _source_file, _loaded_at, _source_row, 0, 1 from {{ ref('weather_observations_rejected') }}

  union all
  select reading._source_file, reading._loaded_at, reading._source_row, 0, 1
  from {{ ref('weather_readings') }} as reading
  join {{ ref('weather_observations') }} as kept
    on kept.city = reading.city and kept.event_ts = {{ from_epoch('reading.dt') }}
  where reading.reject_reason is null
    and (kept._source_file <> reading._source_file
      or kept._loaded_at <> reading._loaded_at
      or kept._source_row <> reading._source_row)
),

unbalanced as (
  select _source_file
  from outcomes
  group by _source_file, _loaded_at, _source_row
  having sum(arrived) <> sum(settled)
)

select
  {{ input_place() }} as file,
  'Bronze and silver disagree about ' || count(*) || ' of its rows.' as message,
  'Run the pipeline with --full-refresh.' as hint
from unbalanced
group by _source_file
