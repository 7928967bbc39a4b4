import { identifier, subquery } from '../../compute/sql.ts';
import type { Problem } from '../../errors.ts';
import { withAddedColumns } from '../complete-rows.ts';
import { loadDialect, isText } from '../load-dialect.ts';
import type { Part } from '../readers/part.ts';
import type { SourceConfig } from '../source-config.ts';
import type { Batch, BatchContext, SourceRead } from '../source.ts';
import { agreeColumns } from '../typing/columns.ts';
import { declaredFields, narrowToDeclared, reservedNames } from '../typing/declared.ts';
import { conventionMarks } from '../typing/retype.ts';
import { findField } from '../typing/shape.ts';
import { storedFields } from '../typing/typed-fields.ts';
import { byName } from './inbox.ts';
import { isMarked, marksOf, type Origin, provenance } from './provenance.ts';

/** Turns staged files into one batch for the table and one for its rejects. */
export async function toBatches(
  parts: readonly Part<Origin>[],
  config: SourceConfig,
  context: BatchContext,
): Promise<SourceRead> {
  const accounts = parts.flatMap((part) => part.accounts);
  const rejected = rejectedBatch(parts, context);
  const select = await loadedSelect(parts, config, context);
  return {
    warnings: [...(await lostTypes(select, context)), ...(await nulledWords(parts, select, context))],
    loaded: {
      select: await withAddedColumns(select, config, context),
      rows: accounts.reduce((sum, { loaded }) => sum + loaded, 0),
      marks: new Map([...marksOf(accounts.map(({ file }) => file)), ...conventionMarks(config)]),
    },
    ...(rejected && { rejected }),
    inputs: accounts
      .map(({ file, ...counts }) => ({ name: file.name, rows: counts.loaded + counts.rejected, ...counts }))
      .sort(byName),
  };
}

export async function loadedSelect(
  parts: readonly Part<Origin>[],
  config: SourceConfig,
  context: BatchContext,
): Promise<string> {
  const { session, table, loadedAt } = context;
  const dialect = loadDialect(context);
  const fields = parts.map((part) => part.fields);
  const declared = await declaredFields(session, config);
  const stored = await storedFields(dialect, table, [...declared, ...fields.flatMap((each) => each.fields)]);
  const origins = parts.map((part) => provenance(filesOf(part), loadedAt, dialect).loaded);
  const select = unionAll(
    agreeColumns(fields, stored, reservedNames(config), declared, dialect).map(({ rows, columns }, index) => {
      const items = columns.map(({ name, sql }) => `${sql} AS ${identifier(name)}`);
      return `SELECT ${[...items, origins[index]].join(', ')} FROM ${subquery(rows)}`;
    }),
  );
  return narrowToDeclared(dialect, select, declared, stored);
}

export async function lostTypes(select: string, context: BatchContext): Promise<Problem[]> {
  const { columns } = context.table;
  if (columns.length === 0) return [];
  return (await loadDialect(context).columns(select)).flatMap((column) => {
    const before = findField(columns, column.name)?.type;
    if (!column.isText || !before || isText(before)) return [];
    return {
      message: `Column "${column.name}" was ${String(before)} and is now text, because the new rows have values of another kind.`,
      hint: 'No value is lost. Convert the column in a model, or correct the file and go back with `tarn restore`.',
    };
  });
}

/** Whether a column of nothing but N/A becomes null is known only once the parts have agreed on their types. */
async function nulledWords(
  parts: readonly Part<Origin>[],
  select: string,
  context: BatchContext,
): Promise<Problem[]> {
  const remarks = parts.flatMap(({ fields: { ifTyped = [] }, accounts }) =>
    ifTyped.map((remark) => ({ ...remark, name: accounts[remark.file]?.file.name })),
  );
  if (remarks.length === 0) return [];
  const columns = await loadDialect(context).columns(select);
  return remarks
    .filter(({ field }) => findField(columns, field)?.isText === false)
    .map(({ name, message, hint }) => ({ message: `${name}: ${message}`, hint }));
}

function rejectedBatch(
  parts: readonly Part<Origin>[],
  { rejects, loadedAt, dialect }: BatchContext,
): Batch | undefined {
  const due = parts
    .flatMap((part) => part.accounts)
    .filter(({ file, rejected }) => rejected > 0 && !isMarked(rejects.marks, file));
  if (due.length === 0) return undefined;
  const dueFiles = new Set(due.map(({ file }) => file));
  const selects = parts.flatMap((part) => {
    const indexes = filesOf(part).flatMap((file, index) => (dueFiles.has(file) ? [index] : []));
    if (indexes.length === 0) return [];
    return `SELECT ${provenance(filesOf(part), loadedAt, dialect).rejected}, line, raw, reject_reason
      FROM ${subquery(part.rejects)} WHERE file IN (${indexes.join()})`;
  });
  return {
    select: unionAll(selects),
    rows: due.reduce((sum, { rejected }) => sum + rejected, 0),
    marks: marksOf([...dueFiles]),
  };
}

function filesOf(part: Part<Origin>): Origin[] {
  return part.accounts.map(({ file }) => file);
}

/** Balanced, because a chain of a thousand unions is deeper than DuckDB parses. */
function unionAll(selects: readonly string[]): string {
  if (selects.length <= 1) return selects.join('');
  const half = selects.length >> 1;
  return [selects.slice(0, half), selects.slice(half)].map(unionAll).map(subquery).join(' UNION ALL ');
}
