-- Each message, or coin of a message, that cannot be used, with the first reason.
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key=['_loaded_at', '_source_file', '_source_row'],
  changed_keys=superseded_sample('_loaded_at, _source_file, _source_row'),
  partition_by='ingestion_date'
) }}

select
  reject_reason,
  symbol,
  raw_payload,
  _loaded_at as ingestion_timestamp,
  cast(_loaded_at as date) as ingestion_date,
  kafka_partition,
  kafka_offset,
  is_sample,
  _source_file,
  _source_row,
  _loaded_at
from ({{ new_entries() }}) as entries
where reject_reason is not null
