import { cpSync, linkSync } from 'node:fs';
import { join } from 'node:path';
import { removeDirectory } from '../../support/temp.ts';
import { lakeReader, timeRun } from '../contenders/tarn.ts';
import { freshFolder } from '../folders.ts';
import { type Measure, NAMES } from '../report/results.ts';
import { alternate } from '../rounds.ts';
import { deliver, type Workload, workspaceFor } from '../workload.ts';
import { referenceFor } from './build.ts';

const STATE = ['lake', '.tarn'];

/** Builds all but the last day, then times the run that adds it, from the same state each round. */
export async function increment(workload: Workload, rounds: number): Promise<Measure> {
  const name = NAMES.increment(workload.files.length);
  const agreement = await referenceFor(workload);
  const [root, saved] = [
    await workspaceFor({ ...workload, files: workload.files.slice(0, -1) }),
    freshFolder('saved'),
  ];
  await timeRun(root);
  copyState(root, saved);
  await deliver(root, workload);
  async function addDay() {
    copyState(saved, root);
    const sample = await timeRun(root);
    await agreement.check(name, lakeReader(root));
    return sample;
  }
  return { name, samples: await alternate(name, rounds, [['tarn', addDay]]) };
}

function copyState(from: string, to: string): void {
  for (const folder of STATE) {
    removeDirectory(join(to, folder));
    cpSync(join(from, folder), join(to, folder), {
      recursive: true,
      preserveTimestamps: true,
      filter: needsCopy,
    });
  }
}

/** Links a data file where it can: such files never change, and copies would keep the disk busy during the run. */
function needsCopy(from: string, to: string): boolean {
  if (!from.endsWith('.parquet')) return true;
  try {
    linkSync(from, to);
    return false;
  } catch {
    return true;
  }
}
