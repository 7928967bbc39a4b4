-- The figures of report B-2402. The date below the line of units is not the period.
with {{ cells_of('sbs_capital') }},

{{ sheets_with_period(above='(en miles%') }},

{{ banks_down([
  {'medida': 'activos_ponderados', 'header': 'ponderados por riesgo totales|\\(apr\\)'},
  {'medida': 'ratio_capital_global', 'header': 'ratio de capital global'},
]) }}

{{ sheets_with('figures') }}
