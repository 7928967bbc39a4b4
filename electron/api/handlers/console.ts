import { z } from 'zod';
import { queryStart } from '../../engine/compute/statement.ts';
import { TarnError } from '../../engine/errors.ts';
import { completeSql } from '../../engine/query/console/complete.ts';
import { ConsoleDatabase } from '../../engine/query/console/database.ts';
import { formatSql } from '../../engine/query/console/format.ts';
import {
  addToHistory,
  clearHistory,
  type HistoryEntry,
  readHistory,
  readTabs,
  removeTab,
  sqlTextSchema,
  tabSchema,
  writeTab,
} from '../../engine/query/console/state.ts';
import { chooseStatement, placeInText } from '../../engine/query/console/statements.ts';
import { asTyped, loadVocabulary } from '../../engine/query/console/vocabulary.ts';
import { listTables } from '../../engine/query/list-tables.ts';
import { explainQuery, userQuery } from '../../engine/query/stream-query.ts';
import { splitTableName } from '../../engine/table-name.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import type { App } from '../app.ts';
import { type Call, procedure } from '../procedure.ts';
import { serial } from '../serial.ts';
import { openResult, openResults, type ResultHandle } from './results.ts';

export type { ConsoleTab, HistoryEntry } from '../../engine/query/console/state.ts';

export type ConsoleAnswer =
  { kind: 'rows'; sql: string; result: ResultHandle } | { kind: 'plan'; sql: string; plan: string };

function consoleService({ root }: Lakehouse, app: App) {
  const results = app.service(openResults);
  const database = new ConsoleDatabase(root);
  return {
    root,
    database,
    progress: new Map<string, number>(),
    inTurn: serial(),
    // Results first, since some are tables in this database.
    close: () => results.close().then(() => database.close()),
  };
}

const nothing = z.strictObject({});
const offset = z.int().min(0);
const runId = z.string().max(100);

export const consoleProcedures = {
  /** Runs the selection, or the statement at the cursor. `id` is the caller's name for it in `console/progress`. */
  'console/run': procedure(
    z.strictObject({
      id: runId,
      text: sqlTextSchema,
      selection: z.strictObject({ start: offset, end: offset }),
      explain: z.enum(['plan', 'analyze']).optional(),
    }),
    async ({ id, text, selection, explain }, call) => {
      const { root, progress, inTurn } = call.app.service(consoleService);
      const { start, end } = chooseStatement(text, selection);
      const sql = text.slice(start, end);
      const at = Date.now();
      const remember = async (status: HistoryEntry['status'], rows?: number) => {
        if (explain || sql.trim() === '') return;
        // A read-only workspace can keep no history, but it can still be queried.
        await inTurn(() => addToHistory(root, { sql, at, ms: Date.now() - at, status, rows })).catch(
          () => {},
        );
      };
      try {
        const answer = await answerQuery(call, sql, explain, (fraction) => progress.set(id, fraction));
        await remember('success', answer.kind === 'rows' ? answer.result.rowCount : undefined);
        return answer;
      } catch (error) {
        await remember(call.signal.aborted ? 'cancelled' : 'failed');
        throw placeInText(error, text, start);
      } finally {
        progress.delete(id);
      }
    },
  ),

  'console/progress': procedure(z.strictObject({ id: runId }), ({ id }, { app }) => ({
    fraction: app.service(consoleService).progress.get(id) ?? null,
  })),

  'console/complete': procedure(z.strictObject({ text: sqlTextSchema, offset }), async (input, { app }) => {
    const { lake, database } = app.lakehouse();
    const [tables, vocabulary] = await Promise.all([listTables(lake), loadVocabulary(database)]);
    return completeSql(input.text, input.offset, tables, vocabulary);
  }),

  /** The lake's tables and columns, each with the way to write it in SQL. */
  'console/schema': procedure(nothing, async (_, { app }) => {
    const { lake, database } = app.lakehouse();
    const [tables, { reserved }] = await Promise.all([listTables(lake), loadVocabulary(database)]);
    return tables.map(({ name, rows, columns }) => {
      const { schema, table } = splitTableName(name);
      return {
        name,
        rows,
        sql: `${asTyped(schema, reserved)}.${asTyped(table, reserved)}`,
        columns: columns.map((column) => ({ ...column, sql: asTyped(column.name, reserved) })),
      };
    });
  }),

  'console/format': procedure(z.strictObject({ text: sqlTextSchema }), ({ text }, { signal }) =>
    formatSql(text, signal),
  ),

  'console/tabs': procedure(nothing, (_, { app }) => readTabs(app.lakehouse().root)),

  /** Stores a tab, or with only an id, forgets it. `root` keeps a late call out of the next workspace. */
  'console/store-tab': procedure(
    z.strictObject({ root: z.string(), tab: z.union([z.uuid(), tabSchema]) }),
    async ({ root, tab }, { app }) => {
      if (root !== app.root) throw new TarnError('conflict', 'Another workspace is open now.');
      await app
        .service(consoleService)
        .inTurn(() => (typeof tab === 'string' ? removeTab(root, tab) : writeTab(root, tab)));
    },
  ),

  'console/history': procedure(nothing, (_, { app }) => readHistory(app.lakehouse().root)),

  'console/clear-history': procedure(nothing, (_, { app }) => {
    const { root, inTurn } = app.service(consoleService);
    return inTurn(() => clearHistory(root));
  }),
};

async function answerQuery(
  call: Call,
  sql: string,
  explain: 'plan' | 'analyze' | undefined,
  onProgress: (fraction: number) => void,
): Promise<ConsoleAnswer> {
  const { lake } = call.app.lakehouse();
  const database = await call.app.service(consoleService).database.get();
  if (explain || queryStart(sql) > 0) {
    return {
      kind: 'plan',
      sql,
      plan: await explainQuery({ lake, database }, sql, explain ?? 'plan', call.signal),
    };
  }
  const result = await openResult(call, { ...userQuery(lake, sql), evaluate: 'once', database, onProgress });
  return { kind: 'rows', sql, result };
}
