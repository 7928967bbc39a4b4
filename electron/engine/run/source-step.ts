import { randomUUID } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { TarnError } from '../errors.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import type { Table } from '../lake/table.ts';
import type { StagedWrite } from '../lake/write.ts';
import type { SourceStep } from '../plan/step.ts';
import { EMPTY_REJECTS } from '../sources/empty-rejects.ts';
import { emptySelect, readSource } from '../sources/read-source.ts';
import type { Batch, InputAccount, Target } from '../sources/source.ts';
import { statePath } from '../workspace/state-directory.ts';
import type { Pinned } from './bind.ts';
import { checkPublished, checkThenPublish } from './gate.ts';
import type { StepContext, StepOutcome } from './step-context.ts';

interface Load {
  table: Table;
  base: Snapshot | undefined;
  batch: Batch;
}

/** Bronze only grows: not even a full refresh empties it, since the files behind its rows may be gone. */
export async function runSource(step: SourceStep, context: StepContext): Promise<StepOutcome> {
  const { root, lake } = context.lakehouse;
  const [table, rejects] = [lake.table(step.name), lake.table(step.rejects)];
  const [tableBase, rejectsBase] = await Promise.all([table.latest(), rejects.latest()]);
  const scratchDirectory = statePath(root, 'tmp', `load-${randomUUID()}`);
  await mkdir(scratchDirectory, { recursive: true });
  try {
    const read = await readSource(step.config, {
      session: context.session,
      workspaceRoot: root,
      pipeline: step.pipeline,
      scratchDirectory,
      cacheDirectory: statePath(root, 'sources', step.name),
      loadedAt: context.startedAt,
      table: await targetOf(table, tableBase, context),
      rejects: await targetOf(rejects, rejectsBase, context),
      progress: (detail) => context.report({ detail }),
    });
    context.report({ inputs: read.inputs, warnings: read.warnings });

    // Rejects come first: once the main table has an input's mark, that input is never looked at again.
    const loads = [
      ...loadOf(rejects, rejectsBase, read.rejected, EMPTY_REJECTS),
      ...loadOf(table, tableBase, read.loaded, emptySelect(step.config)),
    ];
    if (loads.length === 0) {
      await checkPublished(step, context);
      return { status: 'unchanged', rows: 0, version: tableBase?.version };
    }
    const published = await publish(step, context, loads);
    const { version } = published.get(step.name) ?? tableBase ?? {};
    return { status: 'built', rows: read.loaded?.rows ?? 0, version, detail: summarize(read.inputs) };
  } finally {
    await rm(scratchDirectory, { recursive: true, force: true });
  }
}

async function targetOf(
  table: Table,
  snapshot: Snapshot | undefined,
  { session }: StepContext,
): Promise<Target> {
  if (!snapshot)
    return { columns: [], marks: new Map(), scan: () => Promise.resolve('SELECT NULL WHERE false') };
  return {
    columns: await session.describe(await table.scan({ ...snapshot, files: [] })),
    marks: snapshot.marks,
    scan: () => table.scan(snapshot),
  };
}

/** A table that does not exist yet is created even with nothing to put in it. */
function loadOf(table: Table, base: Snapshot | undefined, batch: Batch | undefined, empty: string): Load[] {
  if (batch) return [{ table, base, batch }];
  return base ? [] : [{ table, base, batch: { select: empty, rows: 0, marks: new Map() } }];
}

async function publish(step: SourceStep, context: StepContext, loads: Load[]): Promise<Pinned> {
  context.report({ detail: 'writing' });
  const staged: (Load & { write: StagedWrite })[] = [];
  try {
    for (const load of loads) {
      const { table, base, batch } = load;
      const write = await table.stage(context.session, base, {
        select: batch.select,
        mode: { kind: 'append' },
        onSchemaChange: 'absorb',
      });
      staged.push({ ...load, write });
      if (write.rows !== batch.rows) throw miscount(table, batch, write);
    }
    const writes = new Map(staged.map(({ table, write }) => [table.name, write]));
    return await checkThenPublish(step, context, writes, async () => {
      const published: Pinned = new Map();
      for (const { table, batch, write } of staged) {
        published.set(
          table.name,
          await write.commit({ marks: batch.marks, details: { runId: context.runId } }),
        );
      }
      return published;
    });
  } finally {
    await Promise.all(staged.map(({ write }) => write.discard()));
  }
}

function miscount(table: Table, batch: Batch, write: StagedWrite): TarnError {
  return new TarnError(
    'conflict',
    `${batch.rows} rows were counted for ${table.name}, but ${write.rows} were written.`,
    {
      hint: 'An input changed while it was loading. Nothing was published; run again.',
    },
  );
}

function summarize(inputs: InputAccount[]): string {
  const [first] = inputs;
  if (!first) return 'no data yet';
  const total = (key: 'rows' | 'loaded' | 'rejected') =>
    inputs.reduce((sum, input) => sum + input[key], 0).toLocaleString('en-US');
  const what = inputs.length === 1 ? first.name : `${inputs.length} inputs`;
  return `${what}: ${total('rows')} read, ${total('loaded')} loaded, ${total('rejected')} rejected`;
}
