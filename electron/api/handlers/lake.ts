import { z } from 'zod';
import { identifiers, relation, subquery } from '../../engine/compute/sql.ts';
import { TarnError } from '../../engine/errors.ts';
import { findColumn } from '../../engine/lake/schema/column-type.ts';
import { diffVersions } from '../../engine/query/diff/diff.ts';
import { existingTable } from '../../engine/query/list-tables.ts';
import { isView, pinTables } from '../../engine/query/pinned.ts';
import { profileColumn } from '../../engine/query/profile/profile.ts';
import { userQuery } from '../../engine/query/stream-query.ts';
import { aboutTable } from '../../engine/query/table-about.ts';
import { selectFiles } from '../../engine/query/table-files.ts';
import { selectKeptRows } from '../../engine/run/gate/kept-rows.ts';
import { restoreOutlook, restoreTable } from '../../engine/run/restore.ts';
import { prepareFailingRows, tableTests } from '../../engine/run/gate/table-tests.ts';
import { parseTableName, type TableName } from '../../engine/table-name.ts';
import { type Call, procedure } from '../procedure.ts';
import { openResult } from './results.ts';

export type { SchemaDiff } from '../../engine/query/diff/columns.ts';
export type { ColumnProfile } from '../../engine/query/profile/profile.ts';
export type { LineageLink } from '../../engine/query/table-about.ts';

const versionNumber = z.int().nonnegative();
const named = z.strictObject({ table: z.string() });
/** Names rows that never change: `id` tells the table from an earlier one that had its name and version. */
const pin = named.extend({ id: z.string(), version: versionNumber });
const comparison = named.extend({
  from: versionNumber,
  to: versionNumber,
  key: z.array(z.string()).optional(),
});

export const lakeProcedures = {
  'lake/version': procedure(named.extend({ version: versionNumber.optional() }), async (input, { app }) => {
    const { table, latest } = await existingTable(app.lakehouse().lake, input.table);
    const snapshot = input.version === undefined ? latest : await table.readable({ version: input.version });
    const { id, version, timestamp, columns, partitionBy, rows, bytes, files } = snapshot;
    return {
      pin: { table: table.name, id, version },
      committedAt: timestamp.toISOString(),
      columns,
      partitionBy,
      rows,
      bytes,
      files: snapshot.external?.files ?? files.length,
      sql: starterQuery(table.name, input.version),
    };
  }),

  /** `state` differs whenever the view's rows may. */
  'lake/view': procedure(named, async (input, { app }) => {
    const name = parseTableName(input.table);
    const behind = await pinTables(app.lakehouse().lake, [name]);
    const view = behind.get(name);
    if (!view || !isView(view)) throw new TarnError('not-found', `${name} is not a view.`);
    const state = [...behind.values()].map(({ id, version }) => `${id}@${version}`).join();
    return { definition: view.sql, state, sql: starterQuery(name, undefined) };
  }),

  'lake/view-rows': procedure(named, ({ table }, call) => {
    const query = userQuery(call.app.lakehouse().lake, `FROM ${relation(parseTableName(table))}`);
    return openResult(call, { ...query, evaluate: 'once' });
  }),

  'lake/about': procedure(named, ({ table }, { app }) =>
    aboutTable(app.lakehouse().root, parseTableName(table)),
  ),

  /** Those of the columns in `first` that the table has come before the rest. */
  'lake/rows': procedure(pin.extend({ first: z.array(z.string()).default([]) }), async (input, call) => {
    const { table, snapshot } = await pinned(call, input);
    const names = snapshot.columns.map(({ name }) => name);
    const order = [...new Set([...input.first.filter((name) => names.includes(name)), ...names])];
    const scan = async (inOrder: boolean) =>
      `SELECT ${identifiers(order)} FROM ${subquery(await table.scan(snapshot, undefined, { inOrder }))}`;
    const select = await scan(false);
    return openResult(call, {
      prepare: () => Promise.resolve(select),
      paged: await scan(true),
      evaluate: 'lazily',
      rowCount: snapshot.rows,
    });
  }),

  'lake/files': procedure(pin.extend({ by: z.enum(['file', 'partition']) }), async (input, call) => {
    const select = selectFiles((await pinned(call, input)).snapshot, input.by);
    return openResult(call, { prepare: () => Promise.resolve(select), evaluate: 'once' });
  }),

  'lake/profile': procedure(pin.extend({ column: z.string() }), async (input, call) => {
    const { table, snapshot } = await pinned(call, input);
    const column = findColumn(snapshot.schema, input.column);
    if (!column) throw new TarnError('not-found', `${table.name} has no column "${input.column}".`);
    const select = await table.scan(snapshot);
    const { database } = call.app.lakehouse();
    return database.withSession((session) => profileColumn(session, select, column), call.signal);
  }),

  'lake/history': procedure(named.extend({ limit: z.int().positive() }), async (input, { app }) => {
    const { table } = await existingTable(app.lakehouse().lake, input.table);
    const text = (value: unknown) => (typeof value === 'string' ? value : undefined);
    return (await table.history(input.limit)).map(({ details, ...commit }) => ({
      ...commit,
      runId: text(details.runId),
      reason: text(details.reason),
    }));
  }),

  'lake/diff': procedure(comparison, (input, { app, signal }) => {
    const lakehouse = app.lakehouse();
    return lakehouse.database.withSession(
      async (session) => (await diffVersions(lakehouse, session, input)).summary,
      signal,
    );
  }),

  'lake/diff-rows': procedure(
    comparison.extend({ part: z.enum(['added', 'removed', 'cells']) }),
    (input, call) =>
      openResult(call, {
        prepare: async (session) =>
          (await diffVersions(call.app.lakehouse(), session, input)).rows[input.part],
        evaluate: 'once',
      }),
  ),

  'lake/restore-outlook': procedure(named, ({ table }, { app }) =>
    restoreOutlook(app.lakehouse().root, parseTableName(table)),
  ),

  'lake/restore': procedure(named.extend({ version: versionNumber }), ({ table, version }, { app }) =>
    restoreTable(app.lakehouse(), table, version),
  ),

  'lake/tests': procedure(named, ({ table }, { app, signal }) =>
    tableTests(app.lakehouse(), parseTableName(table), signal),
  ),

  'lake/kept-rows': procedure(named.extend({ runId: z.string(), test: z.string() }), (input, call) =>
    openResult(call, { prepare: () => selectKeptRows(call.app.lakehouse().root, input), evaluate: 'once' }),
  ),

  'lake/failing-rows': procedure(named.extend({ test: z.string() }), async ({ table, test }, call) =>
    openResult(call, await prepareFailingRows(call.app.lakehouse(), parseTableName(table), test)),
  ),
};

/** For the user to go on from, so a name is quoted only where it might need to be. */
function starterQuery(table: TableName, version: number | undefined): string {
  const name = /^(bronze|silver|gold|staging|external)\.[a-z_]\w*$/.test(table) ? table : relation(table);
  return `select *\nfrom ${name}${version === undefined ? '' : ` at (version => ${version})`}\n`;
}

async function pinned({ app }: Call, { table: name, id, version }: z.infer<typeof pin>) {
  const { table, latest } = await existingTable(app.lakehouse().lake, name);
  if (latest.id !== id)
    throw new TarnError(
      'conflict',
      `${table.name} has ${latest.external ? 'changed' : 'been removed and built again'}.`,
    );
  return { table, snapshot: await table.readable({ version }) };
}
