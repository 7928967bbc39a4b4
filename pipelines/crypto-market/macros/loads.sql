{# The sample counts only while neither source has anything real, so made-up and real figures never meet. #}
{% macro is_superseded_sample(file) -%}
  (
    {{ file }} like 'sample/%'
    and exists (
      select 1 from {{ source('bronze', 'historical_prices') }} as reply where reply._source_file not like 'sample/%'
      union all
      select 1 from {{ source('bronze', 'fear_greed') }} as reply where reply._source_file not like 'sample/%'
    )
  )
{%- endmacro %}

{# The keys that a silver table must work out again: those with new readings, and those that the sample gives up. #}
{% macro touched_keys(readings, key) -%}
  select {{ key }} from {{ changes(readings) }} where reject_reason is null
  union
  select {{ key }} from {{ readings }} as reading where {{ is_superseded_sample('reading._source_file') }}
{%- endmacro %}

{# Null unless the value is a finite number above zero. #}
{% macro positive(value) -%}
  case when {{ value }} > 0 and {{ value }} < 1e300 then {{ value }} end
{%- endmacro %}
