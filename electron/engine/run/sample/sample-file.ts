import { mkdir } from 'node:fs/promises';
import { join, posix } from 'node:path';
import type { Session } from '../../compute/session.ts';
import { literal, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { writeWorkbook } from '../../sources/readers/spreadsheet/write-workbook.ts';

type Writer = (session: Session, select: string, path: string) => Promise<void>;

interface SheetRow {
  name: string;
  cells: { row: number; column: number; text: string | null; number: number | null; time: number | null }[];
}

const FILE_COLUMN = '_file';

const WRITERS: Record<string, Writer> = {
  '.json': copyAs('FORMAT json, ARRAY true'),
  '.jsonl': copyAs('FORMAT json'),
  '.csv': copyAs('FORMAT csv, HEADER true'),
  '.parquet': copyAs('FORMAT parquet'),
  '.xlsx': writeCells,
};

/**
 * Writes the rows of `template`, a file named like `prices.csv.sql`, to `prices.csv` in `folder`.
 * Rows with a `_file` column go instead to the files that it names, in the same format.
 */
export async function writeSampleFile(
  session: Session,
  select: string,
  template: string,
  folder: string,
): Promise<void> {
  const name = posix.basename(template, '.sql');
  const write = WRITERS[posix.extname(name)];
  if (!write) {
    const endings = Object.keys(WRITERS).map((ending) => `${ending}.sql`);
    throw new TarnError('invalid', 'The name gives no format.', {
      file: template,
      hint: `End it with ${endings.join(', ')}.`,
    });
  }
  await mkdir(folder, { recursive: true });
  if (!(await session.describe(select)).some((column) => column.name === FILE_COLUMN)) {
    return write(session, select, join(folder, name));
  }
  await session.run(`CREATE TABLE sample_rows AS ${subquery(select)}`);
  const files = await session.rows<{ file: string }>(
    `SELECT DISTINCT coalesce(${FILE_COLUMN}::VARCHAR, '') AS file FROM sample_rows`,
  );
  for (const { file } of files) {
    if (!/^[^./\\:][^/\\:]*$/.test(file)) {
      throw new TarnError('invalid', `${FILE_COLUMN} holds "${file}", which is not a file's name.`, {
        file: template,
        hint: 'Give every row a name with no folder in it.',
      });
    }
    const rows = `SELECT * EXCLUDE (${FILE_COLUMN}) FROM sample_rows WHERE ${FILE_COLUMN} = ${literal(file)}`;
    await write(session, rows, join(folder, file));
  }
}

function copyAs(options: string): Writer {
  return (session, select, path) => session.run(`COPY ${subquery(select)} TO ${literal(path)} (${options})`);
}

/** The rows are cells, with the columns that `keep: cells` gives them. Sheets are in the order of their names. */
async function writeCells(session: Session, select: string, path: string): Promise<void> {
  const sheets = await session.rows<SheetRow>(`
    SELECT sheet::VARCHAR AS name, list({
      'row': row_number::INTEGER, 'column': column_number::INTEGER, 'text': value::VARCHAR,
      'number': value_number::DOUBLE, 'time': epoch_ms(value_date::TIMESTAMP)::DOUBLE
    }) AS cells
    FROM ${subquery(select)} GROUP BY sheet ORDER BY sheet`);
  await writeWorkbook(
    path,
    sheets.map(({ name, cells }) => ({
      name,
      cells: cells.flatMap(({ row, column, text, number, time }) => {
        const value = time === null ? (number ?? text) : new Date(time);
        return value === null ? [] : { row, column, value };
      }),
    })),
  );
}
