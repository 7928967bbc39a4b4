import { Table } from '../display/table.tsx';
import { formatField, kindOf, labelOf } from './cells.ts';
import styles from './chart.module.css';
import type { ChartProps, MarkedField, Row, SpecOf } from './chart-types.ts';
import { StatusMark, statusOf } from './status-mark.tsx';

export function TableChart({ spec, result, label }: ChartProps<SpecOf<'table'>>) {
  const fields: MarkedField[] = spec.columns ?? result.columns.map(({ name }) => ({ column: name }));
  const columns = fields.map((field) => ({
    header: field.unit ? `${labelOf(field)} (${field.unit})` : labelOf(field),
    numeric: kindOf(result, field.column) === 'number',
    cell: (row: Row) => (
      <StatusMark status={statusOf(result, row, field)}>
        {formatField(result, row, { ...field, unit: undefined })}
      </StatusMark>
    ),
  }));
  return (
    <div className={styles.plot}>
      <div className={styles.scrolling} tabIndex={0}>
        <Table label={label} columns={columns} rows={result.rows} rowKey={(_, index) => index} />
      </div>
    </div>
  );
}
