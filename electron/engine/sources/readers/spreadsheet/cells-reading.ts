import { identifier, subquery } from '../../../compute/sql.ts';
import { typedFields } from '../../typing/typed-fields.ts';
import { scratchPath, writeScratch } from '../bytes.ts';
import { CsvSplitter } from '../csv/records.ts';
import { SAVE_AGAIN, unreadable } from '../failure.ts';
import type { ReadContext, Reading, ReadOptions, Staged } from '../part.ts';
import { NO_REJECTS, stage } from '../staging.ts';
import { readBlocks } from '../text/text-scan.ts';
import { CELL_COLUMNS, cellLine, CELLS_HEADER } from './cell-list.ts';
import { selectCopies } from './copy.ts';
import { workbookThread } from './workbook-thread.ts';

const CSV_SHEET = { name: 'Sheet1', number: 1 };
const PLAIN_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]\d+)?$/;

/** A workbook as one row for each cell. */
export async function workbookCells(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Reading> {
  const output = scratchPath(context);
  const { detected, notes } = await workbookThread.run(
    { name: 'cells', path, output, options },
    context.session.signal,
  );
  return {
    path: output,
    layout: 'cells',
    detected: { format: 'spreadsheet', ...detected },
    notes,
    stage: stageCells,
  };
}

/** A UTF-8 CSV file as the one sheet that a spreadsheet program would make of it. */
export async function csvCells(
  path: string,
  detected: Reading['detected'] & { delimiter: string },
  context: ReadContext,
): Promise<Reading> {
  const splitter = new CsvSplitter(detected.delimiter);
  // Files with semicolons mostly come from places where 1.234 is a whole number.
  const decimal = detected.decimal ?? (detected.delimiter === ';' ? undefined : '.');
  let row = 0;
  const convert = (block: string, isLast: boolean) => {
    let lines = '';
    for (const record of splitter.split(block, isLast)) {
      if (record.line === 1 && /^"?sep=."?$/i.test(record.raw)) continue;
      if ('fault' in record) throw unreadable(`${record.fault}.`, SAVE_AGAIN, record.line);
      row++;
      for (const [index, text] of record.cells.entries()) {
        const span = { top: row, bottom: row, left: index + 1, right: index + 1 };
        if (text.trim())
          lines += cellLine(CSV_SHEET, span, { text, number: plainNumber(text.trim(), decimal) });
      }
    }
    return lines;
  };
  async function* copy() {
    yield CELLS_HEADER;
    for await (const block of readBlocks(path, context.session.signal))
      yield convert(block.toString(), false);
    yield convert('', true);
  }
  return { path: await writeScratch(copy(), context), layout: 'cells', detected, stage: stageCells };
}

function plainNumber(text: string, decimal: string | undefined): number | undefined {
  if (decimal !== '.' && text.includes('.')) return undefined;
  const digits = decimal === ',' ? text.replace(',', '.') : text;
  const isExact = digits.length <= 15 || String(Number(digits)) === digits;
  return PLAIN_NUMBER.test(digits) && isExact ? Number(digits) : undefined;
}

async function stageCells(paths: readonly string[], context: ReadContext): Promise<Staged> {
  const copies = subquery(selectCopies(paths, CELL_COLUMNS));
  const { counts, rows } = await stage(`SELECT *, NULL::VARCHAR AS verdict FROM ${copies}`, context);
  const columns = (await context.session.describe(rows))
    .filter(({ name }) => name in CELL_COLUMNS)
    .map((column) => ({ ...column, sql: identifier(column.name) }));
  return {
    counts,
    rows: `SELECT * REPLACE ("row_number"::BIGINT AS ordinal) FROM ${subquery(rows)}`,
    rejects: NO_REJECTS,
    payload: {
      record: `to_json(struct_pack(${columns.map(({ sql }) => sql).join(', ')}))`,
      fields: (session, staged) => typedFields(session, staged, columns),
    },
  };
}
