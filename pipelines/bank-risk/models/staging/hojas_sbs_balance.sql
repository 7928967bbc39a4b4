-- The figures of report B-2201, where each bank stands over three columns: MN, ME and TOTAL.
with {{ cells_of('sbs_balance') }},

{{ sheets_with_period() }},

currency_columns as (
  select sheet_id, row_number as header_row, column_number, upper(label) as moneda
  from cells
  where column_number > 1 and label in ('mn', 'me', 'total')
),

-- A bank's name is written once, above its MN column.
named_columns as (
  select currency.*, above.value as name
  from currency_columns as currency
  join cells as above
    on above.sheet_id = currency.sheet_id
    and above.row_number = currency.header_row - 1
    and above.column_number = currency.column_number - case moneda when 'MN' then 0 when 'ME' then 1 else 2 end
),

-- The lower header may still have a bank's former name. A name that the upper one lacks gives way to the one above it.
bank_columns as (
  select
    sheet_id, header_row, column_number, moneda,
    case
      when min(header_row) over (partition by sheet_id, name) = min(header_row) over (partition by sheet_id) then name
      else first_value(name) over (partition by sheet_id, column_number order by header_row)
    end as name
  from named_columns
),

-- Assets and liabilities each have their own header: an account belongs to the nearest one above it.
account_rows as (
  select sheet_id, row_number, replace(label, 'total ', '') as account, max(header_row) as header_row
  from cells
  join (select distinct sheet_id, header_row from bank_columns) as header_rows using (sheet_id)
  where column_number = 1 and label in ('total activo', 'total pasivo', 'patrimonio') and header_row < row_number
  group by sheet_id, row_number, label
),

figures as (
  select sheet_id, name, account || '_' || moneda as medida, row_number, column_number, value, label, number
  from account_rows
  join bank_columns using (sheet_id, header_row)
  left join cells using (sheet_id, row_number, column_number)
  where sheet_id in (select sheet_id from account_rows group by sheet_id having count(distinct account) = 3)
)

{{ sheets_with('figures') }}
