-- The records that were kept out of weather_observations, each as it came and with the reason.
select
  reject_reason,
  city,
  {{ from_epoch('dt') }} as event_ts,
  rejected_record as record,
  src_system,
  _source_file,
  _source_hash,
  _source_row,
  _loaded_at
from {{ ref('weather_readings') }}
where reject_reason is not null
