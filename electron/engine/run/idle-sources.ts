import type { Step } from '../plan/step.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { runSource } from './source-step.ts';

/** A source that is switched off is no step of a run, but the models that read it still need its empty table. */
export async function createIdleTables(
  lakehouse: Lakehouse,
  steps: readonly Step[],
  runId: string,
): Promise<void> {
  for (const step of steps) {
    if (step.kind !== 'source') continue;
    await lakehouse.database.withSession((session) =>
      runSource(
        { ...step, tests: [] },
        { lakehouse, session, runId, startedAt: new Date(), fullRefresh: false, report: () => undefined },
      ),
    );
  }
}
