import type { ReactNode } from 'react';
import { classNames } from '../class-names.ts';
import styles from './table.module.css';

export interface TableColumn<Row> {
  header: string;
  cell: (row: Row, index: number) => ReactNode;
  /** Right-aligned, with digits of one width. */
  numeric?: boolean;
  width?: number | string;
}

interface TableProps<Row> {
  label: string;
  columns: readonly TableColumn<Row>[];
  rows: readonly Row[];
  rowKey: (row: Row, index: number) => string | number;
}

/** For short lists: every row is in the page. The header sticks to whichever ancestor scrolls. */
export function Table<Row>({ label, columns, rows, rowKey }: TableProps<Row>) {
  const align = (column: TableColumn<Row>) => classNames(column.numeric && styles.numeric);
  return (
    <table className={styles.table} aria-label={label}>
      <thead>
        <tr>
          {columns.map((column, place) => (
            <th key={place} scope="col" className={align(column)} style={{ width: column.width }}>
              {column.header}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={rowKey(row, index)}>
            {columns.map((column, place) => (
              <td key={place} className={align(column)}>
                {column.cell(row, index)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
