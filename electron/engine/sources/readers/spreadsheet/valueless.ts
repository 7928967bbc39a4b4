import { utils } from '@e965/xlsx';
import type { Problem } from '../../../errors.ts';
import type { Cell } from './cell.ts';
import { count } from './limits.ts';

const EXAMPLES = 5;

const REPORTS = {
  error: {
    what: 'with an error value',
    hint: 'Mend the formulas in the workbook, if those cells should have values.',
  },
  uncomputed: {
    what: 'with a formula but no saved result',
    hint: 'Open the workbook in a spreadsheet program and save it, which computes the formulas.',
  },
};

/** Keeps track of the cells of a sheet that load as null although they are not empty. */
export class ValuelessCells {
  private readonly found = new Map<
    keyof typeof REPORTS,
    { line: number; total: number; examples: string[] }
  >();

  constructor(private readonly sheet: string) {}

  add(row: number, kind: keyof typeof REPORTS, { column, text }: Cell): void {
    const tally = this.found.get(kind) ?? { line: row, total: 0, examples: [] };
    if (tally.total++ < EXAMPLES)
      tally.examples.push(`${utils.encode_col(column - 1)}${row} (${text.slice(0, 40)})`);
    this.found.set(kind, tally);
  }

  notes(): Problem[] {
    return [...this.found].map(([kind, { line, total, examples }]) => {
      const { what, hint } = REPORTS[kind];
      const cells = total === 1 ? `1 cell ${what} loads` : `${count(total)} cells ${what} load`;
      const more = total > EXAMPLES ? ' and more' : '';
      return {
        message: `In the sheet "${this.sheet}", ${cells} as null: ${examples.join(', ')}${more}.`,
        hint,
        line,
      };
    });
  }
}
