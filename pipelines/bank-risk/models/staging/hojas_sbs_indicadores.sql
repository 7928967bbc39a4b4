-- The figures of report B-2401, which has banks across the sheet and indicators down column A.
with {{ cells_of('sbs_indicadores') }},

{{ sheets_with_period() }},

-- The banks share a row with the total. Names in any other row are left over from old editions.
name_rows as (
  select sheet_id, min(case when column_number > 1 and label like 'total banca multiple%' then row_number end) as name_row
  from cells
  group by sheet_id
  having bool_or(label like 'indicadores%')
),

-- The columns that repeat the labels have no name, so they drop out here.
bank_columns as (
  select sheet_id, column_number, value as name
  from cells
  join name_rows using (sheet_id)
  where row_number = name_row and column_number > 1
),

indicator_rows as (
  select sheet_id, row_number, {{ replace_all('value', '^[\\s\\x{00A0}]+|[\\s\\x{00A0}]+$', '') }} as medida
  from cells
  join name_rows using (sheet_id)
  where row_number > name_row and column_number = 1
),

-- Section titles and footnotes have nothing under the banks, so they drop out here.
figures as (
  select sheet_id, name, medida, row_number, column_number, value, label, number
  from cells
  join bank_columns using (sheet_id, column_number)
  join indicator_rows using (sheet_id, row_number)
)

{{ sheets_with('figures') }}
