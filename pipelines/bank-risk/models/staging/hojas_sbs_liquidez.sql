-- The figures of report B-2340. The same headers stand twice, under "Moneda Nacional" and "Moneda Extranjera".
with {{ cells_of('sbs_liquidez') }},

{{ sheets_with_period() }},

{{ banks_down([
  {'medida': 'activos_MN', 'header': 'moneda nacional.*\\|.*activos liquidos'},
  {'medida': 'pasivos_MN', 'header': 'moneda nacional.*\\|.*pasivos'},
  {'medida': 'activos_ME', 'header': 'moneda extranjera.*\\|.*activos liquidos'},
  {'medida': 'pasivos_ME', 'header': 'moneda extranjera.*\\|.*pasivos'},
], spanning='moneda (nacional|extranjera)') }}

{{ sheets_with('figures') }}
