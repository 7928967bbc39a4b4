import { appendFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { lakeReader, timeRun } from '../contenders/tarn.ts';
import { type Measure, NAMES } from '../report/results.ts';
import { type Workload, workspaceFor } from '../workload.ts';
import { referenceFor } from './build.ts';

const SAMPLE_MS = 250;

/** One full build under `limits.memory`. Running out is a missed target, and wrong results are an error. */
export async function limitedMemory(workload: Workload): Promise<Measure> {
  const name = NAMES.memory(workload.files.length);
  const agreement = await referenceFor(workload);
  const root = await workspaceFor(workload);
  appendFileSync(join(root, 'tarn.yml'), '\nlimits: { memory: 2GB }\n');
  let spilledBytes = 0;
  const sampler = setInterval(() => (spilledBytes = Math.max(spilledBytes, spilled(root))), SAMPLE_MS);
  const sample = await timeRun(root).catch((error) => console.error(String(error)));
  clearInterval(sampler);
  if (!sample) return { name, samples: {} };
  await agreement.check(name, lakeReader(root));
  return { name, samples: { tarn: [{ ...sample, spilledBytes }] } };
}

function spilled(root: string): number {
  const state = join(root, '.tarn');
  try {
    return readdirSync(state, { recursive: true, encoding: 'utf8' })
      .filter((path) => path.includes('duckdb_temp'))
      .reduce((total, path) => total + statSync(join(state, path)).size, 0);
  } catch {
    // A file went away between the listing and the look at it.
    return 0;
  }
}
