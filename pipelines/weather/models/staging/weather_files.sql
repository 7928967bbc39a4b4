-- What became of each loaded file: how many rows were accepted, and why the others were not.
with loads as (
  select
    _source_file, _source_hash, _loaded_at, is_sample,
    count(*) as n_rows,
    count(reject_reason) as n_rejected,
    count(case when reject_reason = 'no city' then 1 end) as n_without_city,
    count(case when reject_reason is null then temp + pressure + wind_speed end) as n_with_wind_power,
    min(case when reject_reason like 'file cannot be metric%' then reject_reason end) as refusal,
    min(case when reject_reason <> 'no city' then _source_row end) as first_bad_row,
    min_by(reject_reason, case when reject_reason <> 'no city' then _source_row end) as first_bad_reason
  from {{ ref('weather_readings') }}
  group by _source_file, _source_hash, _loaded_at, is_sample
)

select
  *,
  -- Bronze keeps a file's old rows after it is edited or moved, but their faults are no longer news.
  _loaded_at < max(_loaded_at) over (partition by _source_file)
    or _loaded_at < max(_loaded_at) over (partition by _source_hash) as is_replaced
from loads
order by _loaded_at, _source_file
