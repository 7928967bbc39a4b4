import { runPipelines } from '../../../electron/engine/run/run.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { floor } from '../contenders/floor.ts';
import { compileJob } from '../job.ts';
import type { Sample } from '../process.ts';
import { type Measure, NAMES } from '../report/results.ts';
import { alternate } from '../rounds.ts';
import { type Workload, workspaceFor } from '../workload.ts';

/** The CPU time of each table in Tarn and on the floor, built one at a time so that none is charged for another. */
export async function profile(workload: Workload, rounds: number): Promise<Measure> {
  const name = NAMES.profile(workload.name);
  const bare = await floor(workload, 'profile');
  const samples = await alternate(name, rounds, [
    ['tarn', () => tableByTable(workload)],
    ['floor', async () => (await bare()).sample],
  ]);
  return { name, samples, isProfile: true };
}

async function tableByTable(workload: Workload): Promise<Sample> {
  const { tables } = await compileJob(workload, 'duckdb');
  const models = tables.filter(({ name, isStored }) => isStored && !name.startsWith('bronze.'));
  const lakehouse = await openLakehouse(await workspaceFor(workload));
  async function cpuOf(table: string): Promise<number> {
    const before = process.cpuUsage();
    const { status, steps } = await runPipelines(lakehouse, { select: [table] });
    if (status !== 'success') throw new Error(`${table} was not built: ${JSON.stringify(steps)}`);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  }
  try {
    const [started, steps] = [performance.now(), new Map<string, number>()];
    for (const table of ['bronze', ...models.map(({ name }) => name)]) {
      // Each run plans the whole pipeline. A second, which builds nothing, shows what that costs.
      const cpuMs = Math.max(0, (await cpuOf(table)) - (await cpuOf(table)));
      steps.set(table === 'bronze' ? workload.source : table, cpuMs);
    }
    const cpuMs = [...steps.values()].reduce((total, each) => total + each);
    return { ms: performance.now() - started, cpuMs, steps: Object.fromEntries(steps) };
  } finally {
    lakehouse.close();
  }
}
