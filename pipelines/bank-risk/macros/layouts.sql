{# Finding figures on a sheet. Each macro writes CTEs for a staging model's WITH clause. #}

{# `cells`: a bronze table's cells, with a number for each loaded sheet, folded text and exact numbers. #}
{% macro cells_of(table) -%}
cells as (
  select
    dense_rank() over (order by _source_file, _source_hash, _loaded_at, sheet_number) as sheet_id,
    _source_file, _source_hash, _loaded_at, sheet_number, row_number, column_number, value, value_date,
    case when value_number is null then {{ fold('value') }} end as label,
    -- From the digits and not from the double, so that an amount stays exact.
    case
      when value_date is null and (value_number is not null or {{ matches('value', regex('^ *-?\\d+(\\.\\d+)? *$')) }})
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
dated as (
  select
    *,
    case
      when year(value_date) between 1990 and 2099 then cast(value_date as date)
      when column_number = 1 and number between 32874 and 73050 then date '1899-12-30' + cast(floor(number) as int)
    end as stated_day
    {%- if above %},
    min(case when label like '{{ above }}' then row_number end) over (partition by sheet_id) as last_row
    {%- endif %}
  from cells
  where row_number <= 15 and column_number <= 2
),

periods as (
  select sheet_id, min(row_number) as period_row, min_by(stated_day, row_number * 2 + column_number) as stated_day
  from dated
  where stated_day is not null {%- if above %} and row_number < coalesce(last_row, 16){% endif %}
  group by sheet_id
),

sheets as (
  select loaded.*, period_row, cast(date_trunc('month', stated_day) as date) as fecha
  from (select distinct sheet_id, _source_file, _source_hash, _loaded_at, sheet_number from cells) as loaded
  left join periods using (sheet_id)
)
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
total_rows as (
  select sheet_id, min(row_number) as total_row, min_by(column_number, row_number) as name_column
  from cells
  where column_number <= 2 and label like 'total banca multiple%'
  group by sheet_id
),

-- Footnotes follow the total, and titles come before the period.
grid as (
  select cells.*, total_row, name_column
  from cells
  join total_rows using (sheet_id)
  join sheets using (sheet_id)
  where row_number > coalesce(period_row, 0) and row_number <= total_row and column_number >= name_column
),

lines as (
  select
    sheet_id,
    row_number,
    max(case when column_number = name_column and number is null then value end) as name,
    count(case when column_number > name_column and (number is not null or {{ means_no_value('label') }}) then 1 end) as n_figures
  from grid
  group by sheet_id, row_number
  having max(column_number) > max(name_column)
),

first_rows as (
  select sheet_id, min(row_number) as first_row from lines where name is not null and n_figures > 0 group by sheet_id
),

headers as (
  select
    sheet_id,
    column_number,
    column_number - name_column as distance,
    coalesce({{ join_texts('case when row_number < first_row then label end', 'row_number') }}, '') as header,
    max(case when row_number = total_row then number end) as total
  from grid
  join first_rows using (sheet_id)
  where column_number > name_column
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
  join first_rows using (sheet_id)
  join lines using (sheet_id)
  join candidates using (sheet_id)
  left join grid using (sheet_id, row_number, column_number)
  where standing = 1 and row_number >= first_row and name is not null
)
{%- endmacro %}
