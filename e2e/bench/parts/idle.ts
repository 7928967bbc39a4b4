import { join } from 'node:path';
import { projectRoot } from '../../support/paths.ts';
import { removeDirectory } from '../../support/temp.ts';
import { timeRun } from '../contenders/tarn.ts';
import { timeProcess } from '../process.ts';
import { type Measure, NAMES } from '../report/results.ts';
import { alternate } from '../rounds.ts';
import { ecommerce, initWorkspace, sizeOf, workspaceFor } from '../workload.ts';

const LOAD_DUCKDB = "require('@duckdb/node-api').DuckDBInstance.create(':memory:')";

/** These runs are short, and so noisy. */
const MORE_ROUNDS = 3;

export async function* idle(rounds: number): AsyncGenerator<Measure> {
  yield await rerun(NAMES.idleSample, await initWorkspace('sample'), rounds);
  const day = await ecommerce(1);
  yield { ...(await rerun(NAMES.idleDay, await workspaceFor(day), rounds)), inputBytes: sizeOf(day) };
}

async function rerun(name: string, root: string, rounds: number): Promise<Measure> {
  await timeRun(root);
  async function runAgain() {
    const sample = await timeRun(root);
    const built = Object.keys(sample.steps ?? {});
    if (built.length > 0) throw new Error(`A run with nothing to do built ${built.join(', ')}.`);
    return sample;
  }
  /** As the first such run is, which checks every step and leaves a memo for the next. */
  function runCarefully() {
    removeDirectory(join(root, '.tarn', 'quiet'));
    return runAgain();
  }
  await runAgain();
  const load = async () =>
    (await timeProcess(process.execPath, ['-e', LOAD_DUCKDB], { cwd: projectRoot })).sample;
  const samples = await alternate(name, rounds * MORE_ROUNDS, [
    ['tarn', runAgain],
    ['careful', runCarefully],
    ['node', load],
  ]);
  return { name, samples };
}
