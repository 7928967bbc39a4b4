import { expect } from 'vitest';
import { bundledWorkspace } from '../bundled.ts';
import { dropReport } from './reports.ts';

/** A bank-risk workspace for the current test. */
export async function openBank({ sample = false } = {}) {
  const workspace = await bundledWorkspace(['bank-risk'], { sample });
  return {
    ...workspace,
    drop: (name, rows) => dropReport(workspace.root, name, rows),
    /** Runs without a failure, and gives each warning as `file: message`. */
    async build(request = {}) {
      const run = await workspace.run(request);
      expect(run.steps.filter(({ status }) => status !== 'built' && status !== 'unchanged')).toEqual([]);
      const ofSteps = run.steps.flatMap((step) => [
        ...step.warnings,
        ...step.tests.flatMap((test) => test.problems),
      ]);
      return [...(run.warnings ?? []), ...ofSteps].map(
        ({ file, message }) => `${file?.replace('inbox/bank-risk/', '')}: ${message}`,
      );
    },
    values: async (sql) => (await workspace.rows(sql)).map((row) => Object.values(row)),
  };
}
