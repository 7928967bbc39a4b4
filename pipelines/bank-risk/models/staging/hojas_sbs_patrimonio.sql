-- The figures of report B-2370. The tiers changed in 2023, but their total is always the largest column.
with {{ cells_of('sbs_patrimonio') }},

{{ sheets_with_period() }},

{{ banks_down([{'medida': 'patrimonio_monto', 'header': 'total|patrimonio', 'largest': true}]) }},

-- Other reports have a total too, and B-2402 also speaks of "patrimonio efectivo".
recognised as (
  select *
  from figures
  where sheet_id in (
    select sheet_id
    from cells
    join (select distinct sheet_id, first_row from grid) as first_rows using (sheet_id)
    where row_number < first_row
    group by sheet_id
    having bool_or({{ matches('label', regex('patrimonio|nivel')) }}) and not bool_or(label like '%requerimiento%')
  )
)

{{ sheets_with('recognised') }}
