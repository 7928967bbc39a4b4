import { utils } from '@e965/xlsx';
import { type Cell, isDate, isNumber } from './cell.ts';
import type { Row } from './workbook.ts';

const WORD =
  '(grand |sub-? ?|sous-)?(totals?|totale?s?|totaal|sum|summe|gesamt|gesamtsumme|gesamtergebnis|insgesamt|zwischensumme|suma)';
const ONLY_WORD = new RegExp(`^${WORD}( general| général)? ?:?$`, 'i');
const WITH_WORD = new RegExp(`^${WORD}\\s|\\s${WORD}:?$`, 'i');
const SUM_OF_COLUMN = /^(?:SUM\(|SUBTOTAL\(\d+,)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)$/;

/** Whether the row's only text is a word for "total". */
export function isCalledTotal({ cells }: Row): boolean {
  const words = cells.filter(({ kind, text }) => kind === 'text' && /\p{L}/u.test(text));
  return cells.length > 1 && words.length === 1 && ONLY_WORD.test(words[0]?.text.trim() ?? '');
}

/** Follows a table's rows, and tells which are sums of earlier ones. A label alone is no proof: Total is also a firm. */
export class Totals {
  private readonly overall: number[] = [];
  private section: number[] = [];
  private rows = 0;

  constructor(private readonly firstColumn: number) {}

  isTotal(row: Row): boolean {
    if (this.addsUp(row)) {
      this.section = [];
      return true;
    }
    this.rows++;
    for (const { column, number = 0 } of row.cells) {
      this.section[column] = (this.section[column] ?? 0) + number;
      this.overall[column] = (this.overall[column] ?? 0) + number;
    }
    return false;
  }

  private addsUp(row: Row): boolean {
    const [first, ...rest] = row.cells;
    const isLabelled = first?.kind === 'text';
    const label = isLabelled ? first.text.trim() : '';
    if (isLabelled ? !ONLY_WORD.test(label) && !WITH_WORD.test(label) : first?.column === this.firstColumn)
      return false;
    if (row.cells.some(sumsItsColumn)) return true;
    const numbers = row.cells.filter((cell) => isNumber(cell) && cell.number !== 0);
    const sums = numbers.filter(({ column, number = 0 }) =>
      [this.section[column], this.overall[column]].some(
        (sum = 0) => Math.abs(sum - number) <= Math.abs(number) * 1e-9,
      ),
    ).length;
    if (isCalledTotal(row)) return sums > 0;
    if (this.rows < 2 || rest.some((cell) => cell.kind === 'text' || isDate(cell))) return false;
    return isLabelled ? sums * 2 > numbers.length : sums > 0 && sums === numbers.length;
  }
}

function sumsItsColumn({ formula, column }: Cell): boolean {
  return formula !== undefined && SUM_OF_COLUMN.exec(formula)?.[1] === utils.encode_col(column - 1);
}
