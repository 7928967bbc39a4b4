-- The figures of report B-2344. Only one column is money; the six before it are percentages.
with {{ cells_of('sbs_depositos') }},

{{ sheets_with_period() }},

{{ banks_down([{'medida': 'depositos_totales', 'header': 'depositos.totales', 'offset': 7}]) }},

-- A column that was taken by its position is trusted only if it is the one with money in it.
recognised as (
  select *
  from figures
  where sheet_id in (
    select sheet_id
    from headers
    group by sheet_id
    having bool_or({{ matches('header', regex('depositos.totales')) }})
      or (max(case when distance < 7 then total end) < 101 and max(case when distance = 7 then total end) >= 101)
  )
)

{{ sheets_with('recognised') }}
