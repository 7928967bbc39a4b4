{#
  Finding figures on a sheet. The macros write the CTEs of a hojas_ model, and its closing SELECT.
  They prefer a window to a join back to the cells, because Spark works a CTE out again wherever it is named.
#}

{# `cells`: a bronze table's cells, with a number for each loaded sheet, folded text and exact numbers. #}
{% macro cells_of(table) -%}
cells as (
  select
    cast(dense_rank() over (order by _source_file, _source_hash, _loaded_at, sheet_number) as bigint) as sheet_id,
    _source_file, _source_hash, _loaded_at, sheet_number, row_number, column_number, value, value_date,
    case when value_number is null then {{ fold('value') }} end as label,
    -- From the digits and not from the double, so that an amount stays exact.
    case
      when value_date is null and (value_number is not null or {{ matches('value', regex('^ *-?\\d+(\\.\\d+)? *\\z')) }})
      then try_cast(trim(value) as decimal(30, 15))
    end as number
  from {{ source('bronze', table) }}
  where (value_number is not null or {{ matches('value', regex('[^\\s\\x{00A0}]')) }})
    {%- if var('ignore_files') %} and _source_file not in ({{ var('ignore_files') | literal }}){% endif %}
)
{%- endmacro %}

{#
  `sheets`: each sheet with its month, from the first date near the top left. A serial that has lost its
  date format still counts. Dates below a text that is LIKE `above` do not.
#}
{% macro sheets_with_period(above=none) -%}
{%- set in_corner = 'row_number <= 15 and column_number <= 2' -%}
dated as (
  select
    *,
    case
      when not ({{ in_corner }}) then null
      {%- if above %}
      when row_number >= min(case when {{ in_corner }} and label like '{{ above }}' then row_number end)
        over (partition by sheet_id) then null
      {%- endif %}
      when year(value_date) between 1990 and 2099 then cast(value_date as date)
      when column_number = 1 and number between 32874 and 73050 then date '1899-12-30' + cast(floor(number) as int)
    end as stated_day
  from cells
),

sheets as (
  select
    sheet_id, _source_file, _source_hash, _loaded_at, sheet_number,
    cast(date_trunc('month', {{ first_where('stated_day', 'stated_day is not null') }}) as date) as fecha
  from dated
  group by sheet_id, _source_file, _source_hash, _loaded_at, sheet_number
)
{%- endmacro %}

{# An aggregate: a value from the first cell, in reading order, that meets a condition. For columns A and B. #}
{% macro first_where(value, condition) -%}
  min_by({{ value }}, case when {{ condition }} then row_number * 2 + column_number end)
{%- endmacro %}

{#
  `figures`, for a report with one bank a row, down to the total row. Each of `columns` has:
    medida   the figure's name
    header   a regular expression for the folded text above it, which must fit one column only
    offset   optional: how far right of the bank's name it lies, used when no header fits
    largest  optional: when several headers fit, take the column with the largest total
  A header that fits `spanning` also stands over the columns to its right, until the next such header.
  A sheet that lacks the total row, or any of the columns, gives no figures.
#}
{% macro banks_down(columns, spanning=none) -%}
{%- set is_total = "column_number <= 2 and label like 'total banca multiple%'" -%}
bounded as (
  select
    *,
    min(case when stated_day is not null then row_number end) over sheet as period_row,
    min(case when {{ is_total }} then row_number end) over sheet as total_row,
    {{ first_where('column_number', is_total) }} over sheet as name_column
  from dated
  window sheet as (partition by sheet_id)
),

-- Footnotes follow the total, and titles come before the period.
lined as (
  select
    *,
    max(case when column_number = name_column and number is null then value end) over line as line_name,
    max(column_number) over line as line_end,
    bool_or(column_number > name_column and (number is not null or {{ means_no_value('label') }})) over line as has_figures
  from bounded
  where row_number > coalesce(period_row, 0) and row_number <= total_row and column_number >= name_column
  window line as (partition by sheet_id, row_number)
),

grid as (
  select *, min(case when line_name is not null and has_figures then row_number end) over (partition by sheet_id) as first_row
  from lined
),

lines as (
  select distinct sheet_id, row_number, line_name as name
  from grid
  where row_number >= first_row and line_name is not null and line_end > name_column
),

headers as (
  select
    sheet_id,
    column_number,
    column_number - name_column as distance,
    coalesce({{ join_texts('case when row_number < first_row then label end', 'row_number') }}, '') as header,
    max(case when row_number = total_row then number end) as total
  from grid
  where column_number > name_column and first_row is not null
  group by sheet_id, column_number, name_column
),

{%- if spanning %}

spanned as (
  select
    sheet_id, column_number, distance, total,
    coalesce(
      max_by(header, case when {{ matches('header', regex(spanning)) }} then column_number end)
        over (partition by sheet_id order by column_number),
      ''
    ) || ' | ' || header as header
  from headers
),
{%- endif %}

candidates as (
  select
    sheet_id, medida, column_number,
    rank() over (
      partition by sheet_id, medida
      order by {{ matches('header', 'pattern') }} desc, case when largest then total end desc nulls last,
        case when largest then column_number end desc
    ) as standing
  from {{ 'spanned' if spanning else 'headers' }}
  cross join (
    values
    {%- for column in columns %}
      ('{{ column.medida }}', {{ regex(column.header) }}, {{ column.offset | default(0) }}, {{ column.largest | default(false) }}){{ ',' if not loop.last }}
    {%- endfor %}
  ) as wanted (medida, pattern, fallback, largest)
  where {{ matches('header', 'pattern') }} or distance = fallback
),

layouts as (
  select sheet_id
  from candidates
  where standing = 1
  group by sheet_id
  having count(*) = {{ columns | length }} and count(distinct medida) = count(*) and count(distinct column_number) = count(*)
),

figures as (
  select sheet_id, name, medida, row_number, column_number, value, label, number
  from layouts
  join lines using (sheet_id)
  join candidates using (sheet_id)
  left join grid using (sheet_id, row_number, column_number)
  where standing = 1
)
{%- endmacro %}

{# The end of a hojas_ model: a row for each figure, and one for each sheet that gave none. #}
{% macro sheets_with(figures) -%}
select
  sheet_id, _source_file, _source_hash, _loaded_at, sheet_number, fecha,
  name, medida, row_number, column_number, value, label, number
from sheets
left join {{ figures }} using (sheet_id)
{%- endmacro %}
