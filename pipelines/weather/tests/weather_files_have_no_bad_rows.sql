-- Names each file with rows that were rejected for their values.
{{ config(severity='warn') }}

select
  {{ input_place() }} as file,
  'Rows were rejected: ' || (n_rejected - n_without_city) || ' of ' || n_rows
    || '. The first is record ' || first_bad_row || ' (' || first_bad_reason || ').' as message,
  {{ remedy(
    'They are in silver.weather_observations_rejected. Correct the file and run again to load them.',
    'They are in silver.weather_observations_rejected. Send them again, corrected, to load them.'
  ) }} as hint
from {{ ref('weather_files') }}
where first_bad_row is not null and refusal is null and not is_replaced
  {%- if not var('use_sample') %} and not is_sample{% endif %}
