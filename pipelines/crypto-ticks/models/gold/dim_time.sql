-- One row for each minute that has a tick.
{%- set touched %}select distinct date, {{ time_key('last_updated') }} as time_key from {{ changes(ref('crypto_prices')) }}{% endset %}
{{ config(
  materialized='incremental',
  incremental_strategy='delete+insert',
  unique_key=['date', 'time_key'],
  changed_keys=touched,
  partition_by='date'
) }}

with touched as (
  {{ touched }}
),

ticks as (
  select date, {{ time_key('last_updated') }} as time_key, {{ start_of('minute', 'last_updated') }} as minute_start
  from {{ ref('crypto_prices') }}
),

minutes as (
  select distinct time_key, minute_start, date from ticks join touched using (date, time_key)
)

select
  time_key,
  minute_start,
  date,
  cast(year(date) as int) as year,
  cast(month(date) as int) as month,
  cast(day(date) as int) as day,
  cast(hour(minute_start) as int) as hour,
  cast(minute(minute_start) as int) as minute,
  cast({{ day_of_week('date') }} as int) as day_of_week,
  {{ day_of_week('date') }} in (1, 7) as is_weekend
from minutes
