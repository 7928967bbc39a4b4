-- Made-up readings would shift the baselines and the answers of a city that also has real ones.
{{ config(severity='warn') }}

select
  city || ' has both sample and real readings, and its answers mix them.' as message,
  'Set the param use_sample to false in pipelines/weather/pipeline.yml and run again.' as hint
from {{ ref('weather_readings') }}
where reject_reason is null
group by city
having count(distinct is_sample) = 2
