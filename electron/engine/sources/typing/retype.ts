import { createHash } from 'node:crypto';
import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import type { SourceConfig } from '../source-config.ts';
import type { Batch, Target } from '../source.ts';
import { cellFields } from './cells/fields.ts';
import { reservedNames } from './declared.ts';
import { fold } from './names.ts';
import { findField } from './shape.ts';

const MARK = 'options:conventions';

/** Records which `decimal` and `date_order` the table's rows have been read with. */
export function conventionMarks({ files, keep }: SourceConfig): Map<string, number> {
  if (keep !== 'columns' || !(files?.decimal ?? files?.date_order)) return new Map();
  const hash = createHash('sha256').update(
    JSON.stringify([files?.decimal, files?.date_order, files?.text_columns]),
  );
  return new Map([[MARK, hash.digest().readUIntBE(0, 6)]]);
}

/** All the table's rows again, if a newly set option gives a type to a column that was left as text for want of it. */
export async function retypedRows(
  config: SourceConfig,
  session: Session,
  table: Target,
): Promise<Batch | undefined> {
  const marks = conventionMarks(config);
  if (marks.size === 0 || marks.get(MARK) === table.marks.get(MARK)) return undefined;
  const declaredText = (config.columns ?? []).filter(({ data_type: type = '' }) =>
    /^(varchar|text|string)/i.test(type),
  );
  const fixed = new Set([...reservedNames(config), ...declaredText.map(({ name }) => name)].map(fold));
  const cells = table.columns
    .filter(({ name, type }) => String(type) === 'VARCHAR' && !fixed.has(fold(name)))
    .map(({ name }, at) => ({ name, sql: `c${at}` }));
  if (cells.length === 0) return undefined;

  const scan = await table.scan();
  const aliases = table.columns.map(
    ({ name }, at) => `${identifier(name)} AS ${findField(cells, name)?.sql ?? `k${at}`}`,
  );
  const rows = `SELECT 0 AS file, 0 AS ordinal, ${aliases.join(', ')} FROM ${subquery(scan)}`;
  const typed = await cellFields(session, rows, cells, config.files);
  const { values } = typed.convert(typed.fields.map(({ shape }) => shape));
  const settled = typed.fields.flatMap(({ name, shape }, at) =>
    shape.kind !== 'text' && typed.readings?.some(({ field }) => field === name)
      ? [{ name, sql: values[at] }]
      : [],
  );
  if (settled.length === 0) return undefined;
  const items = table.columns.map(
    ({ name }, at) =>
      `${(findField(settled, name) ?? findField(cells, name))?.sql ?? `k${at}`} AS ${identifier(name)}`,
  );
  return {
    select: `SELECT ${items.join(', ')} FROM ${subquery(rows)}`,
    rows: await session.count(scan),
    marks,
  };
}
