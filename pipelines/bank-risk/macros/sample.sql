{# The synthetic sample. The banks' names are real; every figure is invented. Only DuckDB runs these. #}

{# `figures`: each bank in each month up to December 2025 (t = 0), and their total as the last bank. #}
{% macro sample_figures() -%}
banks (place, name, size, growth, lending, late, late_drift, solvency, liquid, dollars) as (
  values
    (1, 'B. BBVA Perú', 70e6, 0.050, 0.99, 3.7, -0.05, 14.6, 21.0, 0.6),
    (2, 'B. de Crédito del Perú', 110e6, 0.065, 0.88, 3.3, -0.02, 16.1, 29.0, -0.3),
    (3, 'B. Interamericano de Finanzas', 16e6, 0.010, 1.06, 4.9, 0.07, 12.4, 14.0, 1.9),
    (4, 'Scotiabank Perú', 45e6, -0.015, 1.09, 4.4, 0.03, 15.2, 24.0, 0.9),
    (5, 'Interbank', 50e6, 0.035, 0.95, 3.5, 0.04, 13.5, 26.0, -0.5),
    (6, 'Mibanco', 13e6, 0.090, 1.22, 6.2, -0.12, 18.3, 18.0, 0.2),
    (7, 'Banco de Ejemplo', 22e6, 0.020, 0.90, 5.0, 0.00, 14.0, 30.0, 0.4)
),

months as (
  select *, sin(t * 0.7 + place * 1.9) as wave, round(size * exp(growth * t / 12 + 0.008 * sin(t * 0.45 + place))) as loans
  from banks, range(-25, 1) as ticks (t)
),

amounts as (
  select
    t, place, name, loans,
    round(loans / (lending + 0.025 * wave)) as deposits,
    round(loans * (late + late_drift * t + 0.12 * wave) / 100) as overdue,
    round(loans * 1.25) as weighted,
    round(weighted * (solvency + 0.4 * wave) / 100) as equity,
    round(deposits * 0.62) as owed_soles,
    round(owed_soles * (liquid + 2.5 * wave) / 100) as liquid_soles,
    round(deposits * 0.11) as owed_dollars,
    round(owed_dollars * (liquid * 1.7 - 3 * wave) / 100) as liquid_dollars,
    round(deposits * 0.4) as liabilities_me,
    round(liabilities_me + equity * dollars * 0.6) as assets_me,
    round(deposits * 0.85) as liabilities_mn
  from months
),

figures as (
  select * from amounts
  union all
  select t, 8, 'TOTAL BANCA MÚLTIPLE', sum(columns(* exclude (t, place, name))) from amounts group by t
)
{%- endmacro %}

{#
  The rows that become workbooks, from `cells (report, t, row_number, column_number, value, value_number)` and
  `titles (report, title, months)`. The last month is a file of its own; earlier ones are the sheets of another.
#}
{% macro sample_workbooks() -%}
sheets as (
  select *, last_day(date '2025-12-01' + to_months(cast(t as int))) as period
  from titles, range(-25, 1) as ticks (t)
  where t > -months
),

written as (
  select report, t, row_number, column_number, value, value_number, null as value_date from cells
  union all
  select report, t, 1, 1, 'SYNTHETIC SAMPLE: every figure is invented. None is from the SBS or from these banks.', null, null from sheets
  union all
  select report, t, 2, 1, title, null, null from sheets
  union all
  select report, t, 3, 1, null, null, period from sheets
)

select
  report || case when t = 0 then '-di2025' else '-earlier' end || '-SYNTHETIC.xlsx' as _file,
  strftime(period, '%Y-%m') as sheet,
  row_number, column_number, value, value_number, value_date
from written
join sheets using (report, t)
order by _file, t, row_number, column_number
{%- endmacro %}
