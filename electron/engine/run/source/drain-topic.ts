import type { Problem } from '../../errors.ts';
import { kafkaInput } from '../../plan/kafka-input.ts';
import type { SourceStep } from '../../plan/step.ts';
import type { InputAccount } from '../../sources/source.ts';
import { withScratch } from '../scratch-folder.ts';
import { loadOf, noRejects, publish, targetOf } from './source-loads.ts';
import type { StepContext } from '../step-context.ts';

export interface Drained {
  inputs: InputAccount[];
  warnings: Problem[];
  /** A commit may hold only offsets. */
  hasCommitted: boolean;
}

/** Loads what the source's topic holds now. Each batch is a commit, which stays if a later one fails. */
export async function drainTopic(step: SourceStep, context: StepContext): Promise<Drained> {
  const { lakehouse, session } = context;
  const drained: Drained = { inputs: [], warnings: [], hasCommitted: false };
  const input = kafkaInput(step, lakehouse);
  const { kafka } = step.config;
  if (!input || !kafka) return drained;

  const progress = (detail: string) => context.report({ detail });
  progress(`connecting to ${input.topic}`);
  const { Drain } = await import('../../sources/kafka/drain.ts');
  const drain = new Drain(
    input,
    { ...step.config, kafka },
    { signal: session.signal, mayRestart: context.fullRefresh },
  );
  const [table, rejects] = [lakehouse.lake.table(step.name), lakehouse.lake.table(step.rejects)];

  const loadBatch = async (scratchDirectory: string) => {
    const [tableBase, rejectsBase] = await Promise.all([table.latest(), rejects.latest()]);
    const read = await drain.nextBatch({
      session,
      scratchDirectory,
      loadedAt: context.startedAt,
      table: await targetOf(table, tableBase, context),
      rejects: await targetOf(rejects, rejectsBase, context),
      progress,
    });
    drained.warnings.push(...read.warnings);
    const loads = [
      ...loadOf(
        rejects,
        rejectsBase,
        read.rejected ?? (read.loaded && !rejectsBase ? await noRejects(step, context) : undefined),
      ),
      ...loadOf(table, tableBase, read.loaded, undefined, step.config.partition_by ?? []),
    ];
    // Offsets alone change no row, and a test that an empty table fails must not keep `latest` from being saved.
    if (loads.length > 0)
      await publish(read.inputs.length > 0 ? step : { ...step, tests: [] }, context, loads);
    drained.hasCommitted ||= loads.length > 0;
    drained.inputs = addAccounts([...drained.inputs, ...read.inputs]);
    return read.left;
  };
  try {
    for (;;) {
      const left = await withScratch(lakehouse.root, loadBatch);
      if (left === 0 || context.oneBatch) return drained;
      const rows = drained.inputs.reduce((sum, { loaded }) => sum + loaded, 0);
      context.report({
        rows,
        detail: `${rows.toLocaleString('en-US')} loaded, ${left.toLocaleString('en-US')} to go`,
      });
    }
  } catch (error) {
    context.report({ inputs: drained.inputs, warnings: drained.warnings });
    throw error;
  } finally {
    drain.close();
  }
}

/** One account for each partition, however many batches it took. */
function addAccounts(accounts: readonly InputAccount[]): InputAccount[] {
  const sums = new Map<string, InputAccount>();
  for (const account of accounts) {
    const sum = sums.get(account.name) ?? { name: account.name, rows: 0, loaded: 0, rejected: 0 };
    for (const key of ['rows', 'loaded', 'rejected'] as const) sum[key] += account[key];
    sums.set(account.name, sum);
  }
  return [...sums.values()];
}
