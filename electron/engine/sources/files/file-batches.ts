import { identifier, subquery } from '../../compute/sql.ts';
import type { Part } from '../readers/part.ts';
import type { SourceConfig } from '../source-config.ts';
import type { Batch, SourceContext, SourceRead } from '../source.ts';
import { agreeColumns } from '../typing/columns.ts';
import { byName } from './inbox.ts';
import { isMarked, marksOf, type Origin, provenance, PROVENANCE_COLUMNS } from './provenance.ts';

/** Turns the staged rows of the accepted files into one batch for the table and one for its rejects. */
export async function toBatches(
  parts: readonly Part<Origin>[],
  isAccepted: (file: Origin) => boolean,
  keep: SourceConfig['keep'],
  context: SourceContext,
): Promise<Omit<SourceRead, 'warnings'>> {
  const accounts = parts.flatMap((part) => part.accounts).filter(({ file }) => isAccepted(file));
  if (accounts.length === 0) return { inputs: [] };
  const rejected = rejectedBatch(parts, isAccepted, context);
  return {
    loaded: {
      select: await loadedSelect(parts, isAccepted, keep, context),
      rows: accounts.reduce((sum, { loaded }) => sum + loaded, 0),
      marks: marksOf(accounts.map(({ file }) => file)),
    },
    ...(rejected && { rejected }),
    inputs: accounts
      .map(({ file, ...counts }) => ({ name: file.name, rows: counts.loaded + counts.rejected, ...counts }))
      .sort(byName),
  };
}

async function loadedSelect(
  parts: readonly Part<Origin>[],
  isAccepted: (file: Origin) => boolean,
  keep: SourceConfig['keep'],
  { session, table, loadedAt }: SourceContext,
): Promise<string> {
  const accepted = parts
    .filter((part) => filesOf(part).some(isAccepted))
    .map((part) => ({ ...part, rows: onlyFiles(part.rows, part, isAccepted) }));
  const projections =
    keep === 'record'
      ? accepted.map(({ rows, payload }) => ({
          rows,
          columns: [{ name: 'record', sql: `(${payload.record})::VARCHAR` }],
        }))
      : await agreeColumns(session, accepted, table.columns, PROVENANCE_COLUMNS);
  const origins = accepted.map((part) => provenance(filesOf(part), loadedAt).loaded);
  return unionAll(
    projections.map(({ rows, columns }, index) => {
      const items = columns.map(({ name, sql }) => `${sql} AS ${identifier(name)}`);
      return `SELECT ${[...items, origins[index]].join(', ')} FROM ${subquery(rows)}`;
    }),
  );
}

function rejectedBatch(
  parts: readonly Part<Origin>[],
  isAccepted: (file: Origin) => boolean,
  { rejects, loadedAt }: SourceContext,
): Batch | undefined {
  const accounts = parts
    .flatMap((part) => part.accounts)
    .filter(({ file, rejected }) => rejected > 0 && isAccepted(file) && !isMarked(rejects.marks, file));
  if (accounts.length === 0) return undefined;
  const due = new Set(accounts.map(({ file }) => file));
  const isDue = (file: Origin) => due.has(file);
  const selects = parts
    .filter((part) => filesOf(part).some(isDue))
    .map(
      (part) => `SELECT ${provenance(filesOf(part), loadedAt).rejected}, line, raw, reject_reason
        FROM ${subquery(onlyFiles(part.rejects, part, isDue))}`,
    );
  return {
    select: unionAll(selects),
    rows: accounts.reduce((sum, { rejected }) => sum + rejected, 0),
    marks: marksOf([...due]),
  };
}

function filesOf(part: Part<Origin>): Origin[] {
  return part.accounts.map(({ file }) => file);
}

function onlyFiles(select: string, part: Part<Origin>, isWanted: (file: Origin) => boolean): string {
  const unwanted = filesOf(part).flatMap((file, index) => (isWanted(file) ? [] : [index]));
  return unwanted.length === 0 ? select : `FROM ${subquery(select)} WHERE file NOT IN (${unwanted.join()})`;
}

/** Balanced, because a chain of a thousand unions is deeper than DuckDB parses. */
function unionAll(selects: readonly string[]): string {
  if (selects.length <= 1) return selects.join('');
  const half = selects.length >> 1;
  return [selects.slice(0, half), selects.slice(half)].map(unionAll).map(subquery).join(' UNION ALL ');
}
