-- The figures of report B-2315. Its headers' exact words are unknown, so each column also has a position.
with {{ cells_of('sbs_creditos') }},

{{ sheets_with_period() }},

{{ banks_down([
  {'medida': 'vigentes_corto_plazo', 'header': 'corto.plazo', 'offset': 1},
  {'medida': 'vigentes_largo_plazo', 'header': 'largo.plazo', 'offset': 2},
  {'medida': 'reestructurados', 'header': '^(creditos )?reestructurados', 'offset': 3},
  {'medida': 'refinanciados', 'header': '^(creditos )?refinanciados', 'offset': 4},
  {'medida': 'vencidos', 'header': 'vencidos', 'offset': 5},
  {'medida': 'cobranza_judicial', 'header': 'judicial', 'offset': 6},
  {'medida': 'total_creditos', 'header': '^total', 'offset': 7},
]) }},

remainders as (
  select sheet_id, sum(case when medida = 'total_creditos' then number else -number end) as remainder
  from figures
  group by sheet_id, row_number
),

-- Arithmetic confirms the layout: in most rows, the six parts must make the total.
recognised as (
  select *
  from figures
  where sheet_id in (
    select sheet_id from remainders group by sheet_id having 2 * count(case when abs(remainder) <= 3 then 1 end) >= count(*)
  )
)

{{ sheets_with('recognised') }}
