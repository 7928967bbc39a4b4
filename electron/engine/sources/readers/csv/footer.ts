import { TOTAL } from '../../typing/cells/kinds.ts';
import { cellClass, filled, isValue, valueColumns } from './cells.ts';
import { cellsOf, type Dialect } from './dialect.ts';
import type { Header } from './header.ts';
import { type CsvRecord, CsvSplitter, isBlank } from './records.ts';

const MAX_FOOTER_ROWS = 20;
const TOTAL_LABEL = new RegExp(`^(${TOTAL})( general| général)? ?:?$`, 'i');
const NOTE_LABEL =
  /^(\*|©|(sources?|notes?|fuente|notas?|quelle)\s?:|(generated|exported|printed) |end of )/i;

/** The totals and notes at the end of a file, as far as they could pass for data. */
export function findFooter(tail: string, { delimiter, records }: Dialect, header: Header): CsvRecord[] {
  const width = header.names.length;
  const body = records.filter(({ line }) => line >= header.bodyLine);
  if (width < 2 || body.length < 2) return [];
  const last: { record: CsvRecord; isParted: boolean }[] = [];
  let isParted = false;
  for (const record of new CsvSplitter(delimiter).split(tail, true)) {
    if (!isBlank(record)) last.push({ record, isParted });
    isParted = isBlank(record);
  }
  const room = body.length < 2 * MAX_FOOTER_ROWS ? body.length - 1 : MAX_FOOTER_ROWS;
  const candidates = last.slice(-Math.min(room, MAX_FOOTER_ROWS));

  const data = body.slice(0, -1).map(cellsOf);
  const isTotal = (cells: string[]) => {
    const [label = '', ...rest] = filled(cells).map((cell) => cell.trim());
    if (TOTAL_LABEL.test(label))
      return rest.some(isValue) && rest.every((cell) => cellClass(cell) !== 'text');
    return (
      !cells[0]?.trim() && data.length > 1 && data.every(([first]) => first?.trim()) && isSumOf(data, cells)
    );
  };
  // Such as a closing balance, whose label stands where the other rows have a date.
  const [firstColumn] = valueColumns(data, 1);
  const isLabelled = ([label = '', ...rest]: string[]) =>
    firstColumn && cellClass(label) === 'text' && rest.every((cell) => cellClass(cell) !== 'text');
  const isLone = (cells: string[]) =>
    cells.length < width || (filled(cells).length === 1 && cellClass(cells[0] ?? '') === 'text');

  let start = candidates.length;
  for (const [at, { record, isParted: hasGap }] of [...candidates.entries()].reverse()) {
    const cells = cellsOf(record);
    if (cells.length >= width && (isTotal(cells) || (hasGap && isLabelled(cells)))) start = at;
    else if (!isLone(cells)) break;
    else if (cells.length >= width && ((hasGap && width > 2) || NOTE_LABEL.test(cells[0] ?? ''))) start = at;
  }
  return candidates.slice(start).map(({ record }) => record);
}

/** Whether a row with no label holds only the sums of the rows above, whatever their decimal mark. */
function isSumOf(rows: readonly string[][], cells: readonly string[]): boolean {
  const readers = [/[^\d.-]/g, /[^\d,-]/g].map(
    (noise) =>
      (cell = '') =>
        Number(cell.replace(noise, '').replace(',', '.')),
  );
  return readers.some((read) =>
    cells.every((cell, at) => {
      const sum = rows.reduce((total, row) => total + read(row[at]), 0);
      return !cell.trim() || (isValue(cell) && sum !== 0 && Math.abs(sum - read(cell)) < 0.006);
    }),
  );
}
