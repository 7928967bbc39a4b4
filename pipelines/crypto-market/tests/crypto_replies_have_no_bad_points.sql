-- Says what was kept out of silver from the latest load of each file or reply.
{{ config(severity='warn') }}

with points as (
  select 'staging.price_points' as kept_in, _source_file, _loaded_at, reject_reason from {{ ref('price_points') }}
  union all
  select 'staging.fear_greed_readings', _source_file, _loaded_at, reject_reason from {{ ref('fear_greed_readings') }}
),

dated as (
  select *, max(_loaded_at) over (partition by _source_file) as latest_load from points
)

select
  _source_file || ': ' || cast(count(*) as string) || ' left out, as ' || min(reject_reason) as message,
  'Each has its reject_reason in ' || kept_in || '.' as hint
from dated
where reject_reason is not null and _loaded_at = latest_load
group by _source_file, kept_in
