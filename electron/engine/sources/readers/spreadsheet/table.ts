import { uniqueNames } from '../../typing/names.ts';
import { unreadable } from '../failure.ts';
import type { ReadOptions } from '../part.ts';
import { isNumber } from './cell.ts';
import { findFooter, MOST_FOOTER_ROWS } from './footer.ts';
import { cellAt, columnNames, findHeader, type Header, isWords } from './header.ts';
import { count, LIMITS } from './limits.ts';
import { Totals } from './totals.ts';
import type { Row, Sheet } from './workbook.ts';

/** Where a sheet's table lies, and which of its rows are not data. */
export interface Table {
  header: Header;
  /** The sheet columns that have a name or a value. */
  columns: number[];
  names: string[];
  /** The rows between the header and the footer. */
  body(): Generator<Row>;
  /** Why a row of the body is not data, by its number. */
  rejects: Map<number, string>;
  footer: Row[];
  /** A row that looks like the header of another table, further down. */
  secondHeader?: Row;
}

const SAMPLE_ROWS = 100;
const TOTAL = 'It is a total of other rows';
const REPEAT = 'It repeats the header';

export function findTable(sheet: Sheet, options: ReadOptions): Table {
  const sample: Row[] = [];
  for (const row of between(sheet, (options.skip_rows ?? 0) + 1)) if (sample.push(row) === SAMPLE_ROWS) break;
  if (sample.length === 0) {
    const [where, hint] = options.skip_rows
      ? [` below row ${options.skip_rows}`, 'Lower `files.skip_rows`.']
      : ['', 'Choose another with `files.sheet`.'];
    throw unreadable(`The sheet "${sheet.name}" has no cells${where}.`, hint);
  }
  const header = findHeader(sheet, sample, options);
  const bodyTop = header.top + header.height;
  const headerRows = sample.filter(({ number }) => number >= header.top && number < bodyTop);
  const firstColumn = Math.min(
    ...sample.slice(header.titles.length).map(({ cells }) => cells[0]?.column ?? 1),
  );
  const { firstUse, last, rejects, secondHeader } = survey(
    between(sheet, bodyTop),
    headerRows,
    firstColumn,
    options,
  );

  const footer =
    options.footer_rows === undefined
      ? findFooter(sheet, last, firstUse.size, ({ number }) => rejects.get(number) === TOTAL)
      : last.slice(Math.max(last.length - options.footer_rows, 0));
  const end = footer[0]?.number ?? Infinity;
  const columns = [...firstUse].flatMap(([column, row]) => (row < end ? [column] : [])).sort((a, b) => a - b);
  if (columns.length === 0)
    throw unreadable('Every row is part of the footer.', 'Lower `files.footer_rows`.');
  if (columns.length > LIMITS.tableColumns) {
    const message = `The table has ${count(columns.length)} columns, and the limit is ${count(LIMITS.tableColumns)}.`;
    throw unreadable(message, 'Read it with `keep: cells`.');
  }
  return {
    header,
    columns,
    names: uniqueNames(columnNames(sheet, headerRows, columns)),
    body: () => between(sheet, bodyTop, end),
    rejects,
    footer,
    secondHeader: secondHeader && secondHeader.number < end ? secondHeader : undefined,
  };
}

/** One pass over everything below the header. */
function survey(rows: Iterable<Row>, headerRows: Row[], firstColumn: number, options: ReadOptions) {
  const firstUse = new Map(
    headerRows.flatMap(({ cells }) => cells.map(({ column }) => [column, 0] as [number, number])),
  );
  const totals = options.footer_rows === 0 ? undefined : new Totals(firstColumn);
  const kept = options.footer_rows ?? MOST_FOOTER_ROWS;
  const rejects = new Map<number, string>();
  const last: Row[] = [];
  let previous: Row | undefined;
  let secondHeader: Row | undefined;
  for (const row of rows) {
    for (const { column } of row.cells) if (!firstUse.has(column)) firstUse.set(column, row.number);
    if (headerRows.some((names) => repeats(row, names))) rejects.set(row.number, REPEAT);
    else if (totals?.isTotal(row)) rejects.set(row.number, TOTAL);
    else if (row.cells.length > 1) {
      if (previous && startsTable(row, previous)) secondHeader ??= row;
      previous = row;
    }
    if (last.push(row) > kept) last.shift();
  }
  return { firstUse, last, rejects, secondHeader };
}

function repeats({ cells }: Row, names: Row): boolean {
  return (
    cells.length > 1 &&
    cells.length === names.cells.length &&
    cells.every(({ text, column }, at) => text === names.cells[at]?.text && column === names.cells[at].column)
  );
}

function startsTable(row: Row, previous: Row): boolean {
  if (row.number === previous.number + 1 || !isWords(row)) return false;
  return previous.cells.some(
    (cell) => isNumber(cell) && /^\p{L}\D{3,}$/u.test(cellAt(row, cell.column)?.text ?? ''),
  );
}

function* between(sheet: Sheet, top: number, end = Infinity): Generator<Row> {
  for (const row of sheet.rows()) {
    if (row.number >= end) return;
    if (row.number >= top) yield row;
  }
}
