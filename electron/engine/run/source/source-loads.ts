import { TarnError } from '../../errors.ts';
import { countRows, type Snapshot } from '../../lake/snapshot.ts';
import type { Table } from '../../lake/table.ts';
import type { StagedWrite, WriteMode } from '../../lake/write.ts';
import type { SourceStep } from '../../plan/step.ts';
import { withKafkaColumns } from '../../sources/complete-rows.ts';
import { EMPTY_REJECTS } from '../../sources/empty-rejects.ts';
import type { Batch, Target } from '../../sources/source.ts';
import type { Pinned } from '../bind.ts';
import { checkThenPublish } from '../gate/gate.ts';
import type { StepContext } from '../step-context.ts';

interface Load {
  table: Table;
  base: Snapshot | undefined;
  batch: Batch;
  mode: WriteMode;
  /** Set when the table has no rows yet, and so can take any layout. */
  partitionBy?: string[];
}

export async function noRejects({ config }: SourceStep, { session }: StepContext): Promise<Batch> {
  return emptyBatch(await withKafkaColumns(EMPTY_REJECTS, config, { session }));
}

export async function targetOf(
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

export function emptyBatch(select: string): Batch {
  return { select, rows: 0, marks: new Map() };
}

export function loadOf(
  table: Table,
  base: Snapshot | undefined,
  batch: Batch | undefined,
  mode: WriteMode = { kind: 'append' },
  partitionBy?: string[],
): Load[] {
  return batch ? [{ table, base, batch, mode, ...(!hasRows(base) && { partitionBy }) }] : [];
}

export function hasRows(snapshot: Snapshot | undefined): boolean {
  return countRows(snapshot?.files ?? []) > 0;
}

export async function publish(step: SourceStep, context: StepContext, loads: Load[]): Promise<Pinned> {
  context.report({ detail: 'writing' });
  const staged: (Load & { write: StagedWrite })[] = [];
  try {
    for (const load of loads) {
      const { table, base, batch, mode, partitionBy } = load;
      const isNewLayout = base && partitionBy && partitionBy.join() !== base.partitionBy.join();
      const write = await table.stage(batch.onSpark?.session ?? context.session, base, {
        select: batch.select,
        mode: isNewLayout ? { kind: 'overwrite' } : mode,
        partitionBy,
        onSchemaChange: 'absorb',
        likelyOnePartition: (partitionBy ?? base?.partitionBy)?.every((name) => followsLoadTime(step, name)),
      });
      staged.push({ ...load, write });
      await batch.onSpark?.requireSteady();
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

function followsLoadTime({ config }: SourceStep, column: string): boolean {
  return (config.add_columns?.[column] ?? column).includes('_loaded_at');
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
