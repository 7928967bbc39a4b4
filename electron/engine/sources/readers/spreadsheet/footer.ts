import { isCalledTotal } from './totals.ts';
import type { Row, Sheet } from './workbook.ts';

export const MOST_FOOTER_ROWS = 30;

const NOTE = /^\s*(\*|©|(sources?|notes?|fuente|notas?|quelle)\s?:|(generated|exported|printed) |end of )/i;

/** The totals and notes among the last rows of a table. The first of those rows is always data. */
export function findFooter(sheet: Sheet, last: Row[], width: number, isTotal: (row: Row) => boolean): Row[] {
  let start = last.length;
  for (const [at, row] of [...last.entries()].slice(1).reverse()) {
    const [first] = row.cells;
    if (isTotal(row) || isCalledTotal(row)) start = at;
    else if (first?.kind !== 'text' || row.cells.length >= width) break;
    else if (row.cells.length <= 2 && NOTE.test(first.text)) start = at;
    else if (row.cells.length > 1) break;
    else {
      // Right below the data, a lone cell is more likely a record with gaps.
      const isParted = row.number > (last[at - 1]?.number ?? 0) + 1;
      const isSpread = sheet.span(row.number, first.column).right > first.column;
      if (isSpread || (isParted && (width > 2 || first.text.split(' ').length > 2))) start = at;
    }
  }
  return last.slice(start);
}
