-- What became of every line that was loaded, by outcome and reason.
-- It keeps running counts, so that a line still counts once its row has expired.
{% set every_row %}select outcome from {{ this }}{% endset %}
{% set net_rows = "sum(case when _change_type = 'insert' then 1 else -1 end)" %}
{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key='outcome', changed_keys=every_row) }}

with movements as (
  select
    case when data_quality_score then 'passed' else 'failed' end as outcome,
    quality_issue as reason,
    {{ net_rows }} as row_count
  from {{ changes(ref('silver.ecommerce_sales')) }}
  group by data_quality_score, quality_issue

  union all
  select 'rejected', reject_reason, {{ net_rows }} from {{ changes(ref('ecommerce_sales_rejected')) }} group by reject_reason

  union all
  select 'duplicate', 'newer_copy_arrived', {{ net_rows }} from {{ changes(ref('ecommerce_sales_duplicates')) }}

  union all
  select 'unreadable', 'not_a_json_object', {{ net_rows }} from {{ changes(source('bronze', 'ecommerce_sales_rejected')) }}
  {%- if is_incremental() %}

  union all
  select outcome, reason, row_count from {{ this }}
  {%- endif %}
),

outcomes as (
  select outcome, reason, cast(sum(row_count) as bigint) as row_count from movements group by outcome, reason
),

shares as (
  select *, sum(row_count) over () as all_rows from outcomes where row_count > 0
)

select outcome, reason, row_count, {{ percentage('row_count', 'all_rows') }} as row_percentage
from shares
order by row_count desc, outcome, reason
