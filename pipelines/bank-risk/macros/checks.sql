{#
  A report's stg_ model. From the sheets and figures in its hojas_ model, it names the banks, picks the sheet
  that speaks for each month, and returns that sheet's figures and every warning that still stands.
  `adds_up` is a condition on `medida`: the figures whose total row is the sum of the banks.
#}
{% macro checked(found, report, adds_up='true') -%}
with figures as (
  select sheet_id, name, medida, row_number, column_number, value, label, number from {{ found }} where medida is not null
),

sheets as (
  select
    sheet_id, _source_file, _source_hash, _loaded_at, sheet_number, fecha,
    fecha is not null and count(medida) > 0 as is_usable
  from {{ found }}
  group by sheet_id, _source_file, _source_hash, _loaded_at, sheet_number, fecha
),

judged as (
  select
    *,
    {{ month_in_name('lower(' ~ replace_all('_source_file', '^.*/', '') ~ ')') }} as named_month,
    bool_or(is_usable and not {{ is_sample() }}) over () as has_real_files,
    _loaded_at < max(_loaded_at) over (partition by _source_file) as is_overwritten
  from sheets
),

-- The sample gives way to real files. A file that had the wrong month inside is withdrawn by overwriting it.
contenders as (
  select
    *,
    row_number() over (
      partition by fecha order by _loaded_at desc, {{ file_stem() }} desc, _source_file, sheet_number
    ) as precedence
  from judged
  where is_usable
    and not (is_overwritten and coalesce(named_month <> fecha, false))
    and not ({{ is_sample() }} and has_real_files)
),

-- One sheet has the whole month, so a bank that a corrected file no longer lists goes too.
chosen as (
  select * from contenders where precedence = 1
),

names as (
  select
    name,
    coalesce(min_by(banks.institucion, banks.id_banco), {{ clean_name('name') }}) as institucion,
    folded like 'total banca multiple%' as es_total,
    folded like '%sucursales%' as has_branches
  from (select name, {{ fold('name') }} as folded from (select distinct name from figures) as spellings) as listed
  left join {{ ref('dim_banco') }} as banks on {{ matches('folded', 'banks.contiene') }}
  group by name, folded
),

-- Where a bank is listed with and without its foreign branches, the figure without them counts.
listings as (
  select
    *,
    rank() over (partition by sheet_id, institucion, medida order by has_branches) as preference,
    count(*) over (partition by sheet_id, institucion, medida, has_branches) as n_listings
  from figures
  join chosen using (sheet_id)
  join names using (name)
),

readings as (
  select
    _source_file, fecha, institucion, es_total, medida,
    case when n_listings = 1 then number end as valor,
    case
      when n_listings > 1 then institucion || ' is listed more than once, so its figures are left out.'
      when number is null and value is not null and not coalesce({{ means_no_value('label') }}, false)
        then 'Cell ' || {{ address('row_number', 'column_number') }} || ' (' || institucion || ', ' || medida
          || ') should be a number but holds "' || substr(value, 1, 40) || '", so it is left out.'
    end as aviso
  from listings
  where preference = 1
),

-- Each figure may have been rounded to a whole thousand.
mismatches as (
  select
    _source_file, fecha, medida,
    cast(max(case when es_total then valor end) as decimal(18, 3)) as stated,
    cast(sum(case when not es_total then valor end) as decimal(24, 3)) as added
  from readings
  where {{ adds_up }}
  group by _source_file, fecha, medida
  having abs(max(case when es_total then valor end) - sum(case when not es_total then valor end)) > 0.5 * count(*)
),

-- A sheet that gave nothing is news, unless it is only a companion to one that did, such as a sheet of notes.
refused as (
  select *
  from (
    select
      *,
      bool_or(is_usable) over (partition by _source_file) as file_is_usable,
      bool_or(is_usable) over (partition by _source_file, fecha) as month_is_usable
    from judged
    where not is_overwritten
  ) as latest
  where not file_is_usable or (fecha is not null and not month_is_usable)
),

warnings as (
  select distinct
    _source_file, fecha,
    case
      when file_is_usable then 'The layout of sheet ' || sheet_number || ' is not that of report {{ report }}. It is left out.'
      when fecha is null then 'There is no period: a date is expected near the top of column A. The file is left out.'
      else 'The layout is not that of report {{ report }}. The file is left out.'
    end as aviso
  from refused
  -- A later file with the same month settles it.
  where not exists (
    select 1 from chosen
    where chosen.fecha = coalesce(refused.named_month, refused.fecha) and chosen._loaded_at > refused._loaded_at
  )

  union all
  select
    _source_file, fecha,
    'The name says ' || {{ year_month('named_month') }} || ' but the sheet says ' || {{ year_month('fecha') }}
      || ', which is the month used.'
  from chosen
  where named_month <> fecha

  union all
  select
    chosen._source_file, fecha,
    'It arrived together with ' || rival._source_file || ', which also holds ' || {{ year_month('fecha') }}
      || '. This one is used, since its name sorts last.'
  from chosen
  join contenders as rival using (fecha, _loaded_at)
  where rival._source_hash <> chosen._source_hash

  union all
  select
    _source_file, fecha,
    'In ' || {{ year_month('fecha') }} || ' the banks add up to ' || added || ' for ' || medida
      || ', but the total row says ' || stated || '.'
  from mismatches
)

select
  _source_file, fecha, institucion, es_total, medida, valor,
  case when {{ adds_up }} then stated is null end as cuadra,
  aviso
from readings
left join mismatches using (_source_file, fecha, medida)

union all
select _source_file, fecha, null, null, null, null, null, aviso from warnings
{%- endmacro %}

{# In a silver model: one of staging's figures as a column, in thousands to three places. #}
{% macro amount(medida) -%}
  cast(max(case when medida = {{ medida }} then valor end) as decimal(18, 3))
{%- endmacro %}

{# In a gold model: a silver table's rows, unless they are the sample's and any report has real ones. #}
{% macro in_use(model) -%}
  (
    select *, {{ month_id('fecha') }} as id_fecha
    from {{ ref(model) }}
    where {{ is_sample() }} = (select bool_and(es_muestra) from {{ ref('sbs_informes') }})
  )
{%- endmacro %}
