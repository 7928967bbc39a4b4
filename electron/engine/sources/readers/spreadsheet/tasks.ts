import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Problem } from '../../../errors.ts';
import type { ReadOptions } from '../part.ts';
import { cellLine, CELLS_HEADER } from './cell-list.ts';
import { isDate } from './cell.ts';
import { chooseSheet, namedSheet } from './choose-sheet.ts';
import { copyTable } from './copy-table.ts';
import { tableRemarks } from './table-remarks.ts';
import { findTable } from './table.ts';
import { ValuelessCells } from './valueless.ts';
import type { Sheet } from './workbook.ts';

export interface CopyInput {
  output: string;
  options: ReadOptions;
}

/** What the worker can do with the sheets of a workbook. */
export const TASKS = {
  top(sheets: Sheet[]): string {
    const lines = (sheet: Sheet) =>
      [...sheet.rows()].map(({ cells }) => cells.map(({ text }) => text).join(' '));
    return sheets.flatMap((sheet) => [sheet.name, ...lines(sheet)]).join('\n');
  },

  cells(sheets: Sheet[], { output, options }: CopyInput) {
    const only = options.sheet === undefined ? undefined : namedSheet(sheets, options.sheet);
    const notes = writing(output, (write) => {
      write(CELLS_HEADER);
      return (only ? [only] : sheets).flatMap((sheet) => copyCells(sheet, write));
    });
    return { notes, detected: { sheets: sheets.map(({ name }) => name), ...(only && { sheet: only.name }) } };
  },

  table(sheets: Sheet[], { output, options }: CopyInput) {
    const { sheet, others } =
      options.sheet === undefined ? chooseSheet(sheets) : { sheet: namedSheet(sheets, options.sheet) };
    const table = findTable(sheet, options);
    const { notes, ambiguities } = tableRemarks(table, options);
    const copied = writing(output, (write) => copyTable(sheet, table, options, write));
    return {
      columns: copied.columns,
      notes: [...notes, ...copied.notes],
      ambiguities: others ? [others, ...ambiguities] : ambiguities,
      detected: {
        sheet: sheet.name,
        sheets: sheets.map(({ name }) => name),
        skip_rows: table.header.top - 1,
        header_rows: table.header.height,
        footer_rows: table.footer.length,
      },
    };
  },
};

function copyCells(sheet: Sheet, write: (text: string) => void): Problem[] {
  const valueless = new ValuelessCells(sheet.name);
  for (const row of sheet.rows()) {
    for (const cell of row.cells) {
      const { kind, number, column } = cell;
      if (kind === 'uncomputed') valueless.add(row.number, kind, cell);
      const text = kind === 'uncomputed' ? '' : String(number ?? cell.text);
      write(
        cellLine(sheet, sheet.span(row.number, column), {
          text,
          number,
          date: isDate(cell) ? cell.text : '',
        }),
      );
    }
  }
  return valueless.notes();
}

function writing<T>(path: string, work: (write: (text: string) => void) => T): T {
  const file = openSync(path, 'w');
  let pending = '';
  const flush = () => {
    writeFileSync(file, pending);
    pending = '';
  };
  try {
    const result = work((text) => {
      pending += text;
      if (pending.length > 1 << 16) flush();
    });
    flush();
    return result;
  } finally {
    closeSync(file);
  }
}
