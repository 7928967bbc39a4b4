import type { Problem } from '../../errors.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { Table } from '../../lake/table.ts';
import type { ModelStep } from '../../plan/step.ts';

/** A warning if another engine was the last to change the rows or columns of a model's table. */
export async function outsideChange(step: ModelStep, table: Table, current: Snapshot): Promise<Problem[]> {
  const commits = await table.history(current.version - current.dataVersion + 1);
  const commit = commits.find(({ version }) => version === current.dataVersion);
  if (!commit || commit.rowsAdded !== undefined) return [];
  return [
    {
      file: step.file,
      message: `Another engine changed ${step.name} (${commit.operation}, version ${commit.version}), so it may differ from what its model gives.`,
      hint:
        step.increment || step.snapshot
          ? 'Runs build on that change. To undo it, restore an earlier version.'
          : 'The change lasts until the model is next built. --full-refresh does that now.',
    },
  ];
}
