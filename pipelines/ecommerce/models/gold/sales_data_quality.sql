-- What became of every line that was loaded, by outcome and reason.
with outcomes as (
  select
    case when data_quality_score then 'passed' else 'failed' end as outcome,
    quality_issue as reason,
    count(*) as row_count
  from {{ ref('silver.ecommerce_sales') }}
  group by data_quality_score, quality_issue

  union all
  select 'rejected', reject_reason, count(*) from {{ ref('ecommerce_sales_rejected') }} group by reject_reason

  union all
  select 'duplicate', 'newer_copy_arrived', count(*) from {{ ref('ecommerce_sales_duplicates') }}

  union all
  select 'unreadable', 'not_a_json_object', count(*) from {{ source('bronze', 'ecommerce_sales_rejected') }}
),

shares as (
  select *, sum(row_count) over () as all_rows from outcomes where row_count > 0
)

select outcome, reason, row_count, {{ percentage('row_count', 'all_rows') }} as row_percentage
from shares
order by row_count desc, outcome, reason
