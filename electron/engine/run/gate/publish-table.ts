import type { CommitOptions, StagedWrite } from '../../lake/write.ts';
import type { Step } from '../../plan/step.ts';
import { checkThenPublish } from './gate.ts';
import type { StepContext, StepOutcome } from '../step-context.ts';

/** Commits the one table of a step if its tests allow it, and otherwise leaves nothing behind. */
export async function publishTable(
  step: Step,
  context: StepContext,
  staged: StagedWrite,
  options: CommitOptions,
  reason: string,
): Promise<StepOutcome> {
  const { name } = step;
  try {
    const published = await checkThenPublish(step, context, new Map([[name, staged]]), async () => {
      const snapshot = await staged.commit({ ...options, details: { runId: context.runId, reason } });
      await context.lakehouse.lake.removeView(name);
      return new Map([[name, snapshot]]);
    });
    return { status: 'built', rows: staged.rows, version: published.get(name)?.version, detail: reason };
  } finally {
    await staged.discard();
  }
}
