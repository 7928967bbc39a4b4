import type { QueryResult } from '../../engine/query/stream-query.ts';
import { toText } from '../../engine/query/values.ts';
import { formatTable, type TableColumn } from './table.ts';
import { count, plural } from './units.ts';

/** Columns are aligned over all the rows shown, so those have to be held. */
const SHOWN_ROWS = 10_000;

const NUMBER_TYPE = /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\))$/;

/** A query's result as aligned text, for a person to read. */
export async function* tableText({ columns, rowCount, batches }: QueryResult): AsyncIterable<string> {
  const rows: string[][] = [];
  for await (const batch of batches) {
    rows.push(
      ...batch.map((row) => columns.map(({ type }, index) => toText(row[index] ?? null, type) ?? 'NULL')),
    );
    if (rows.length >= SHOWN_ROWS) break;
  }
  if (columns.map(({ name }) => name).join() === 'explain_key,explain_value') {
    yield rows.map(([, plan]) => plan).join('\n');
    return;
  }
  const layout = columns.map(({ name, type }): TableColumn => ({
    title: name,
    align: NUMBER_TYPE.test(type.toString()) ? 'right' : 'left',
  }));
  const cut =
    rowCount > SHOWN_ROWS ? `; the first ${count(SHOWN_ROWS)} shown, and --format csv gives all` : '';
  yield `${formatTable(layout, rows.slice(0, SHOWN_ROWS))}\n(${plural(rowCount, 'row')}${cut})\n`;
}
