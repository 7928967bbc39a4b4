import type { Engine } from '../engines.ts';
import { messageOf } from '../errors.ts';
import { compactTable } from '../lake/compaction/compact.ts';
import { planCompaction } from '../lake/compaction/plan.ts';
import type { Step } from '../plan/step.ts';
import { isView, type Pinned } from '../query/pinned.ts';
import { withSessionOn } from './sessions.ts';
import type { StepContext } from './step-context.ts';

/** Whether later runs write to the step's table by key, and so rewrite the files that they touch. */
export function isKeyed(step: Step): boolean {
  if (step.kind !== 'model') return false;
  return step.snapshot !== undefined || (step.increment !== undefined && 'key' in step.increment.mode);
}

/** Compacts the tables that a step has just committed, where small files have piled up. It never fails. */
export async function compactPiledUp(
  step: Step,
  context: StepContext,
  committed: Pinned,
  engine: Engine,
): Promise<void> {
  const { lakehouse, runId } = context;
  const options = { scope: 'piled-up', smallFiles: isKeyed(step), details: { runId } } as const;
  for (const [name, snapshot] of committed) {
    try {
      if (isView(snapshot) || planCompaction(snapshot, options).length === 0) continue;
      context.report({ detail: `compacting ${name}` });
      // The step's own session has whatever settings its hooks made.
      await withSessionOn(engine, lakehouse, context.session.signal, (session) =>
        compactTable(lakehouse.lake.table(name), session, options),
      );
    } catch (error) {
      // The rows are committed, and the next commit tries again.
      context.report({ detail: `${name} was not compacted: ${messageOf(error)}` });
    }
  }
}
