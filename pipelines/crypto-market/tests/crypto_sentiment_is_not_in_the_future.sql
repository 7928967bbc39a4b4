-- Only a warning: a reading reaches gold only on a date that has a price.
{{ config(severity='warn') }}

select _source_file || ' has a reading for ' || cast(max(index_date) as string) || ', which is in the future.' as message
from {{ ref('silver.fear_greed') }}
where index_date > current_date
group by _source_file
