-- Fear & Greed readings, each with its label as a score from 1 to 5.
{{ config(materialized='view') }}

select
  *,
  case classification
    when 'Extreme Fear' then 1
    when 'Fear' then 2
    when 'Neutral' then 3
    when 'Greed' then 4
    when 'Extreme Greed' then 5
  end as sentiment_score
from {{ ref('silver.fear_greed') }}
