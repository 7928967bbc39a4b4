-- Synthetic workbooks of the two reports that have banks across the sheet.
with {{ sample_figures() }},

titles (report, title, months) as (
  values
    ('B-2201', 'Balance General por Empresa Bancaria', 14),
    ('B-2401', 'Indicadores Financieros por Empresa Bancaria', 1)
),

accounts (t, place, row_number, account, mn, me) as (
  select t, place, 8, 'TOTAL ACTIVO', liabilities_mn + liabilities_me + equity - assets_me, assets_me from figures
  union all
  select t, place, 10, 'TOTAL PASIVO', liabilities_mn, liabilities_me from figures
  union all
  select t, place, 11, 'PATRIMONIO', equity, 0 from figures
),

indicators (t, place, row_number, indicator, figure) as (
  select t, place, 8, 'Ratio de Capital Global', round(100 * equity / weighted, 2) from figures
  union all
  select t, place, 9, 'Créditos Atrasados (criterio SBS)* / Créditos Directos', round(100 * overdue / loans, 2) from figures
),

cells (report, t, row_number, column_number, value, value_number) as (
  select 'B-2201', t, 5, 3 * place - 1, name, null from figures
  union all
  select 'B-2201', t, 6, 3 * place + unnest([-1, 0, 1]), unnest(['MN', 'ME', 'TOTAL']), null from figures
  union all
  select 'B-2201', t, row_number, 1, account, null from accounts where place = 1
  union all
  select 'B-2201', t, row_number, 3 * place + unnest([-1, 0, 1]), null, unnest([mn, me, mn + me]) from accounts
  union all
  select 'B-2401', t, 6, place + 1, name, null from figures
  union all
  select 'B-2401', t, row_number, 1, indicator, null from indicators where place = 1
  union all
  select 'B-2401', t, row_number, place + 1, null, figure from indicators
),

{{ sample_workbooks() }}
