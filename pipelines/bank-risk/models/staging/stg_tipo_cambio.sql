-- The rate of each month, from the newest file that has it, and every warning that still stands.
{%- set months = ['ene', 'feb', 'mar', 'abr', 'may', 'jun', 'jul', 'ago', 'sep', 'oct', 'nov', 'dic'] %}
{%- set period = regex('^([a-z]{3})[-. ]*(\\d{4}|\\d{2})$') %}

with {{ cells_of('tipo_cambio') }},

lines as (
  select
    _source_file, _loaded_at, sheet_id, row_number,
    max(case when column_number = 1 then coalesce(label, value) end) as period,
    max(case when column_number = 1 then value_date end) as period_date,
    max(case when column_number = 2 then coalesce(label, value) end) as rate,
    max(column_number) as width
  from cells
  group by _source_file, _loaded_at, sheet_id, row_number
),

split as (
  select
    *,
    {{ month_number("replace(regexp_extract(period, " ~ period ~ ", 1), 'set', 'sep')", months) }} as month,
    try_cast(regexp_extract(period, {{ period }}, 2) as int) as year,
    -- A rate is never in the thousands, so a comma can only be a decimal mark.
    try_cast(replace(rate, ',', '.') as decimal(18, 15)) as number
  from lines
),

parsed as (
  select
    *,
    coalesce(
      cast(date_trunc('month', period_date) as date),
      make_date(case when year >= 100 then year when year >= 90 then year + 1900 else year + 2000 end, month, 1)
    ) as fecha,
    case when number > 0 then number end as valor
  from split
),

judged as (
  select
    *,
    -- With several series in a file, nothing says which is the rate.
    coalesce(max(case when fecha is not null then width end) over (partition by sheet_id) = 2, false) as is_usable,
    _loaded_at < max(_loaded_at) over (partition by _source_file) as is_overwritten
  from parsed
),

contenders as (
  select
    *,
    dense_rank() over (partition by fecha order by _loaded_at desc, {{ file_stem() }} desc, sheet_id) as precedence,
    min(valor) over (partition by sheet_id, fecha) <> max(valor) over (partition by sheet_id, fecha) as is_contradicted
  from judged
  where is_usable and fecha is not null
    and not ({{ is_sample() }} and exists (select 1 from judged where is_usable and not {{ is_sample() }}))
)

select distinct
  _source_file,
  fecha,
  case when not is_contradicted then valor end as valor,
  case
    when is_contradicted then {{ year_month('fecha') }} || ' has more than one rate, so it is left out.'
    when valor is null and not {{ means_no_value('rate') }}
      then 'Cell B' || row_number || ' should be a rate but holds "' || substr(rate, 1, 40) || '", so it is left out.'
  end as aviso
from contenders
where precedence = 1

union all
select _source_file, null, null, 'Row ' || row_number || ' has a rate but no period such as Ene16 or Ene.2016, so it is left out.'
from judged
where is_usable and not is_overwritten and fecha is null and valor is not null

union all
select _source_file, null, null, 'The layout is not a period such as Ene16 or Ene.2016 beside one rate. The file is left out.'
from judged
where not is_overwritten
group by _source_file
having not bool_or(is_usable)
