import { literal } from '../../compute/sql.ts';
import { asTyped } from '../../query/console/vocabulary.ts';
import { tableName, type TableName } from '../../table-name.ts';
import { writeWorkspaceFile } from '../../workspace/edit/files.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import type { ImportColumn } from './accounts.ts';
import type { Destination } from './destination.ts';

/** `Größe (cm)` gives `grosse_cm`, and `orderID` gives `order_id`. Other alphabets keep their letters. */
export function snakeCase(text: string): string {
  return text
    .replaceAll('ß', 'ss')
    .replaceAll('%', ' pct ')
    .normalize('NFKD')
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, '')
    .normalize('NFC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1_$2')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '');
}

/** Writes a silver model over a new source. Resolves to nothing if its name is taken. */
export async function writeStarterModel(
  { root, lake, database }: Lakehouse,
  { name, pipeline, catalog }: Destination,
  columns: readonly ImportColumn[],
): Promise<{ table: TableName; file: string } | undefined> {
  const table = tableName('silver', name);
  if (columns.length === 0 || catalog.tables.has(table) || (await lake.latest(table))) return undefined;
  const keywords = await database.withSession((session) =>
    session.rows<{ word: string }>(
      "SELECT keyword_name AS word FROM duckdb_keywords() WHERE keyword_category IN ('reserved', 'type_function')",
    ),
  );
  const file = `pipelines/${pipeline}/models/silver/${name}.sql`;
  await writeWorkspaceFile(
    root,
    file,
    starterSql(name, columns, new Set(keywords.map(({ word }) => word))),
    null,
  );
  return { table, file };
}

function starterSql(source: string, columns: readonly ImportColumn[], reserved: ReadonlySet<string>): string {
  // What would open a Jinja tag is only text here.
  const spell = (name: string) =>
    asTyped(name, reserved).replace(/\{[{%#]/g, (opener) => `{{ '${opener}' }}`);
  const taken = new Set(['source_file']);
  const items = columns.map(({ name }, index) => {
    const stem = (snakeCase(name) || `column_${index + 1}`).replace(/^\d/, 'column_$&');
    let clean = stem;
    for (let copy = 2; taken.has(clean); copy++) clean = `${stem}_${copy}`;
    taken.add(clean);
    return clean === name ? spell(name) : `${spell(name)} as ${spell(clean)}`;
  });
  return [
    `-- The rows of bronze.${source} under tidy names. Filter, cast and deduplicate them here.`,
    'select',
    [...items, '_source_file as source_file'].map((item) => `    ${item}`).join(',\n'),
    `from {{ source('bronze', ${literal(source)}) }}`,
    '',
  ].join('\n');
}
