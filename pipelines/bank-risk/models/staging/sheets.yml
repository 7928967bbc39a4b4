version: 2

models:
  - name: hojas_sbs_liquidez
    description: One row for each figure on a loaded sheet of report B-2340, and one for each sheet without any.
    columns: &sheets
      - name: sheet_id
        description: A number for the sheet, within this table.
      - name: _source_file
        description: The file that the sheet is from.
      - name: _source_hash
        description: The hash of the file's content.
      - name: _loaded_at
        description: When the file was loaded.
      - name: sheet_number
        description: The sheet's place in the file.
      - name: fecha
        description: First day of the month that the sheet states, if it states one.
      - name: name
        description: The bank's name as written.
      - name: medida
        description: Which figure it is. Null for a sheet without any.
      - name: row_number
        description: The cell's row.
      - name: column_number
        description: The cell's column.
      - name: value
        description: What the cell holds, as text.
      - name: label
        description: The same without capitals or accents, unless the cell is numeric.
      - name: number
        description: The same as an exact number, if it is one.

  - name: hojas_sbs_depositos
    description: The loaded sheets of report B-2344, with their figures.
    columns: *sheets

  - name: hojas_sbs_creditos
    description: The loaded sheets of report B-2315, with their figures.
    columns: *sheets

  - name: hojas_sbs_patrimonio
    description: The loaded sheets of report B-2370, with their figures.
    columns: *sheets

  - name: hojas_sbs_capital
    description: The loaded sheets of report B-2402, with their figures.
    columns: *sheets

  - name: hojas_sbs_indicadores
    description: The loaded sheets of report B-2401, with their figures.
    columns: *sheets

  - name: hojas_sbs_balance
    description: The loaded sheets of report B-2201, with their figures.
    columns: *sheets
