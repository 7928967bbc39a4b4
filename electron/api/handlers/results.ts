import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { z } from 'zod';
import type { Session } from '../../engine/compute/session.ts';
import { TarnError } from '../../engine/errors.ts';
import { writeWhole } from '../../engine/query/export/destination.ts';
import { EXPORT_FORMATS, exportResult, type Exported } from '../../engine/query/export/export.ts';
import { type ColumnKind, kindOf, typeName } from '../../engine/query/results/columns.ts';
import { COMPARISONS, condition } from '../../engine/query/results/filters.ts';
import { Pool } from '../../engine/query/results/pool.ts';
import { copyRange, readCell, readPage } from '../../engine/query/results/read.ts';
import { Result, type ResultSource } from '../../engine/query/results/result.ts';
import type { App } from '../app.ts';
import { downloads } from '../downloads.ts';
import { type Call, procedure } from '../procedure.ts';

export type { ExportFormat } from '../../engine/query/export/export.ts';
export type { View } from '../../engine/query/results/arrangement.ts';
export type { Filter } from '../../engine/query/results/filters.ts';
export type { Cell, Span } from '../../engine/query/results/read.ts';
export type { ResultSource };

export interface ResultHandle {
  id: string;
  columns: { name: string; type: string; kind: ColumnKind }[];
  rowCount: number;
  ms: number;
}

const PROGRESS_MS = 250;

export const openResults = () => new Pool<Result>({ size: 32, idleMs: 2 * 60 * 60_000 });

/** Opens a result for the grid. It lasts until 'results/close', or until it has long been unused. */
export async function openResult({ app, signal }: Call, source: ResultSource): Promise<ResultHandle> {
  const started = performance.now();
  const results = app.service(openResults);
  const result = await Result.open(app.lakehouse().database, source, signal);
  const id = randomUUID();
  results.add(id, result);
  // A cancelled call's reply never arrives, so nobody else could close this.
  if (signal.aborted) await results.remove(id);
  else signal.addEventListener('abort', () => void results.remove(id));
  return {
    id,
    columns: result.columns.map(({ name, type }) => ({ name, type: typeName(type), kind: kindOf(type) })),
    rowCount: result.rows.rowCount,
    ms: Math.round(performance.now() - started),
  };
}

/** Runs more SQL over an open result. In `select`, a second column `id` is named `id:1`. */
export function withResult<T>(
  { app, signal }: Call,
  id: string,
  work: (session: Session, select: string) => Promise<T>,
): Promise<T> {
  return lend(app, id, (result) => result.withSession((session) => work(session, result.select()), signal));
}

async function closeResult(app: App, id: string): Promise<void> {
  if (app.root !== undefined) await app.service(openResults).remove(id);
}

async function lend<T>(app: App, id: string, work: (result: Result) => Promise<T>): Promise<T> {
  const results = app.service(openResults);
  if (results.has(id)) return results.use(id, work);
  throw new TarnError('not-found', 'This result has been closed to free its memory.', {
    hint: 'Run the query again.',
  });
}

const id = z.string();
const position = z.int().min(0);
const span = z
  .strictObject({ first: position, last: position })
  .refine(({ first, last }) => first <= last, 'first must not be after last');
const filter = z.discriminatedUnion('operator', [
  z.strictObject({ column: position, operator: z.enum([...COMPARISONS, 'contains']), value: z.string() }),
  z.strictObject({ column: position, operator: z.enum(['null', 'not-null']) }),
]);
const view = z
  .strictObject({
    sort: z.array(z.strictObject({ column: position, descending: z.boolean() })).default([]),
    filters: z.array(filter).default([]),
  })
  .prefault({});
const fileName = z.string().transform(
  (name) =>
    Array.from(name.replace(/[\p{Cc}\p{Cs}<>:"/\\|?*]/gu, '_').replace(/^[.\s]+/, ''))
      .slice(-100)
      .join('') || 'result',
);

export const resultProcedures = {
  'results/page': procedure(
    z.strictObject({ id, view, offset: position, limit: z.int().min(1).max(1000) }),
    (input, { app, signal }) => lend(app, input.id, (result) => readPage(result, input.view, input, signal)),
  ),

  'results/count': procedure(z.strictObject({ id, view }), (input, { app, signal }) =>
    lend(app, input.id, (result) => result.arranged(input.view, (rows) => rows.count(signal))),
  ),

  'results/check-filter': procedure(z.strictObject({ id, filter }), async (input, { app, signal }) => {
    await lend(app, input.id, (result) =>
      result.withSession((session) => condition(session, result.columns, input.filter), signal),
    );
  }),

  'results/cell': procedure(
    z.strictObject({ id, view, row: position, column: position }),
    (input, { app, signal }) => lend(app, input.id, (result) => readCell(result, input.view, input, signal)),
  ),

  'results/copy': procedure(
    z.strictObject({ id, view, rows: span, columns: span, header: z.boolean().default(false) }),
    (input, { app, signal }) => lend(app, input.id, (result) => copyRange(result, input.view, input, signal)),
  ),

  /** Replies with a one-time `url` in a browser, and with null if the desktop's save dialog is dismissed. */
  'results/export': procedure(
    z.strictObject({ id, view, format: z.enum(EXPORT_FORMATS), name: fileName }),
    (input, { app, signal }) =>
      lend(app, input.id, async (result): Promise<(Exported & { url?: string }) | null> => {
        const { root } = app.lakehouse();
        const onProgress = progressReporter(app, input.id);
        const write = (path: string) => exportResult(result, { ...input, root, path, onProgress }, signal);
        const name = `${input.name}.${input.format}`;
        if (!app.host) return app.service(downloads).offer(name, write);
        const path = await app.host.chooseSavePath(name);
        return path === undefined ? null : write(path);
      }),
  ),

  /** Replies false if the save dialog is dismissed. */
  'results/save-file': procedure(
    z.strictObject({ name: fileName, base64: z.string() }),
    async ({ name, base64 }, { app, signal }) => {
      if (!app.host) throw new TarnError('unsupported', 'Only the desktop app has a save dialog.');
      const { root } = app.lakehouse();
      const path = await app.host.chooseSavePath(name);
      if (path === undefined) return false;
      await writeWhole(root, path, (draft) => writeFile(draft, base64, 'base64'), signal);
      return true;
    },
  ),

  'results/close': procedure(z.strictObject({ id }), (input, { app }) => {
    // Waiting for an export of this result to end would hold one of a browser's few connections.
    void closeResult(app, input.id);
  }),
};

function progressReporter(app: App, result: string): (fraction: number) => void {
  let last = performance.now();
  return (fraction) => {
    if (performance.now() - last < PROGRESS_MS) return;
    last = performance.now();
    app.emit({ type: 'export-progress', result, fraction });
  };
}
