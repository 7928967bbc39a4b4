import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import type { TableReader } from '../agreement.ts';
import type { Sample } from '../process.ts';
import { timeTarn, type Workload, workspaceFor } from '../workload.ts';
import type { Build } from './contender.ts';

export function tarn(workload: Workload): Build {
  return async () => {
    const root = await workspaceFor(workload);
    return { sample: await timeRun(root), read: lakeReader(root), output: root };
  };
}

/** The sample's steps are those that were built. */
export async function timeRun(root: string): Promise<Sample> {
  const { sample, stdout } = await timeTarn(root, 'run', '--json');
  const steps: { name: string; status: string; ms: number }[] = JSON.parse(stdout).steps;
  const built = steps.filter(({ status }) => status === 'built');
  return { ...sample, steps: Object.fromEntries(built.map(({ name, ms }) => [name, ms])) };
}

export function lakeReader(root: string): TableReader {
  return async (name) => {
    const lakehouse = await openLakehouse(root);
    try {
      const table = lakehouse.lake.table(name);
      const snapshot = await table.latest();
      if (!snapshot) throw new Error(`Tarn did not build ${name}.`);
      return await table.scan(snapshot);
    } finally {
      lakehouse.close();
    }
  };
}
