import { statSync } from 'node:fs';
import { projectRoot } from '../../support/paths.ts';
import { timeRun } from '../contenders/tarn.ts';
import { timeProcess } from '../process.ts';
import { type Measure, NAMES } from '../report/results.ts';
import { alternate } from '../rounds.ts';
import { ecommerce, initWorkspace, workspaceFor } from '../workload.ts';

const LOAD_DUCKDB = "require('@duckdb/node-api').DuckDBInstance.create(':memory:')";

/** These runs are short, and so noisy. */
const MORE_ROUNDS = 3;

export async function* idle(rounds: number): AsyncGenerator<Measure> {
  yield await rerun(NAMES.idleSample, await initWorkspace('sample'), rounds);
  const day = await ecommerce(1);
  const inputBytes = day.files.reduce((total, file) => total + statSync(file).size, 0);
  yield { ...(await rerun(NAMES.idleDay, await workspaceFor(day), rounds)), inputBytes };
}

async function rerun(name: string, root: string, rounds: number): Promise<Measure> {
  await timeRun(root);
  async function runAgain() {
    const sample = await timeRun(root);
    const built = Object.keys(sample.steps ?? {});
    if (built.length > 0) throw new Error(`A run with nothing to do built ${built.join(', ')}.`);
    return sample;
  }
  const load = async () =>
    (await timeProcess(process.execPath, ['-e', LOAD_DUCKDB], { cwd: projectRoot })).sample;
  const samples = await alternate(name, rounds * MORE_ROUNDS, [
    ['tarn', runAgain],
    ['node', load],
  ]);
  return { name, samples };
}
