import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeWorkbook } from '../../../electron/engine/sources/readers/spreadsheet/write-workbook.ts';

const TOTAL = 'TOTAL BANCA MÚLTIPLE';

const LIQUIDITY_HEAD = [
  ['Empresas', 'Liquidez en Moneda Nacional', null, null, null, 'Liquidez en Moneda Extranjera'],
  [
    null,
    'Activos Líquidos',
    'Pasivos de Corto Plazo',
    'Ratio',
    null,
    'Activos Líquidos',
    'Pasivos de Corto Plazo',
  ],
];

/** The last day of a month such as `2025-12`. */
export function monthEnd(month) {
  const [year, number] = month.split('-').map(Number);
  return new Date(Date.UTC(year, number, 0));
}

/** A report's rows: a title, the period in A3, and the body from row 5. */
export function report(title, month, body) {
  return [[], [title], [month && monthEnd(month)], [], ...body];
}

/** The rows, then their total and a footnote with a figure in it. */
export function withTotal(rows) {
  const sums = rows[0]
    .slice(1)
    .map((first, index) =>
      first === null ? null : rows.reduce((sum, row) => sum + (Number(row[index + 1]) || 0), 0),
    );
  return [...rows, [TOTAL, ...sums], ['1/ Una nota', 99]];
}

/** Each bank is its name, then liquid assets and liabilities in soles, then the same in dollars. */
export function liquidity(month, banks, title = 'Cuadro') {
  const rows = banks.map(([name, ...figures]) => [
    name,
    ...figures.slice(0, 2),
    null,
    null,
    ...figures.slice(2),
  ]);
  return report(title, month, [...LIQUIDITY_HEAD, ...withTotal(rows)]);
}

/** Writes a workbook of one sheet into the inbox, whatever the name's extension. */
export async function dropReport(root, name, rows) {
  const path = join(root, 'inbox/bank-risk', name);
  mkdirSync(dirname(path), { recursive: true });
  const cells = rows.flatMap((values, row) =>
    values.flatMap((value, column) => (value === null ? [] : { row: row + 1, column: column + 1, value })),
  );
  await writeWorkbook(path, [{ name: '1', cells }]);
}
