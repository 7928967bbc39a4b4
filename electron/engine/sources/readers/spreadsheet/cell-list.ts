import { copyHeader, quote } from './copy.ts';
import type { Merge } from './workbook.ts';

/** The columns of `keep: cells`. */
export const CELL_COLUMNS = {
  sheet: 'VARCHAR',
  sheet_number: 'INTEGER',
  row_number: 'INTEGER',
  column_number: 'INTEGER',
  value: 'VARCHAR',
  value_number: 'DOUBLE',
  value_date: 'TIMESTAMP',
  merged_rows: 'INTEGER',
  merged_columns: 'INTEGER',
};

export const CELLS_HEADER = copyHeader(Object.keys(CELL_COLUMNS).length);

export function cellLine(sheet: { name: string; number: number }, span: Merge, value: CellValue): string {
  const size = `${span.bottom - span.top + 1},${span.right - span.left + 1}`;
  const values = `${quote(value.text)},${value.number ?? ''},${value.date ?? ''}`;
  return `${quote(sheet.name)},${sheet.number},${span.top},${span.left},${values},${size}\n`;
}

export interface CellValue {
  text: string;
  number?: number;
  date?: string;
}
