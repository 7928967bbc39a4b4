-- Synthetic workbooks of the five reports that have one bank a row. A column is (upper header, header, figure).
{%- set reports = {
  'B-2315': [
    ('Vigentes', 'Corto plazo', 'round(loans * 0.25)'),
    ('', 'Largo plazo', 'loans - round(loans * 0.25) - round(loans * 0.02) - overdue'),
    ('Reestructurados', '', '0'),
    ('Refinanciados', '', 'round(loans * 0.02)'),
    ('Atrasados', 'Vencidos', 'round(overdue * 0.4)'),
    ('', 'En cobranza judicial', 'overdue - round(overdue * 0.4)'),
    ('Total', '', 'loans'),
  ],
  'B-2344': [
    ('Depósitos del público (%)', 'Vista', '32'),
    ('', 'Ahorros', '35'),
    ('', 'Plazo', '31'),
    ('', 'Restringidos', '1'),
    ('', 'Total', '99'),
    ('Sistema financiero (%)', '', '1'),
    ('Depósitos Totales', '(En miles de soles)', 'deposits'),
  ],
  'B-2340': [
    ('Liquidez en Moneda Nacional', 'Activos Líquidos', 'liquid_soles'),
    ('', 'Pasivos de Corto Plazo', 'owed_soles'),
    ('', 'Ratio de Liquidez', 'round(100 * liquid_soles / owed_soles, 2)'),
    ('', '', 'null'),
    ('Liquidez en Moneda Extranjera', 'Activos Líquidos', 'liquid_dollars'),
    ('', 'Pasivos de Corto Plazo', 'owed_dollars'),
    ('', 'Ratio de Liquidez', 'round(100 * liquid_dollars / owed_dollars, 2)'),
  ],
  'B-2402': [
    ('Activos y contingentes ponderados por riesgo totales (APR)', '', 'weighted'),
    ('Ratio de Capital Global', '(En porcentaje)', 'round(100 * equity / weighted, 2)'),
  ],
  'B-2370': [
    ('Patrimonio Efectivo', 'Nivel 1', 'round(equity * 0.8)'),
    ('', 'Nivel 2', 'equity - round(equity * 0.8)'),
    ('', 'Total', 'equity'),
  ],
} %}

with {{ sample_figures() }},

-- Loan growth looks twelve months back, so loans start a year before the rest.
titles (report, title, months) as (
  values
    ('B-2315', 'Créditos Directos según Situación por Empresa Bancaria', 26),
    ('B-2344', 'Depósitos por Tipo y Empresa Bancaria', 14),
    ('B-2340', 'Ratios de Liquidez por Empresa Bancaria', 14),
    ('B-2402', 'Requerimiento de Patrimonio Efectivo y Ratio de Capital Global', 14),
    ('B-2370', 'Patrimonio Efectivo por Empresa Bancaria', 1)
),

cells (report, t, row_number, column_number, value, value_number) as (
  select report, t, 7 + place, 1, name, null from figures, titles
  {%- for report, columns in reports | items %}
  {%- set numbers = range(2, columns | length + 2) | list %}
  union all
  select '{{ report }}', t, 7 + place, unnest({{ numbers }}), null, unnest([{{ columns | map('last') | join(', ') }}])
  from figures
  {%- for line in [0, 1] %}
  union all
  select '{{ report }}', t, {{ 5 + line }}, unnest({{ numbers }}), nullif(unnest([{% for column in columns %}'{{ column[line] }}', {% endfor %}]), ''), null
  from figures
  where place = 1
  {%- endfor %}
  {%- endfor %}
),

{{ sample_workbooks() }}
