import { removeDirectory } from '../../support/temp.ts';
import { Agreement } from '../agreement.ts';
import { dbt } from '../contenders/dbt.ts';
import { floor } from '../contenders/floor.ts';
import { spark } from '../contenders/spark.ts';
import { tarn } from '../contenders/tarn.ts';
import { compileJob } from '../job.ts';
import type { Options } from '../options.ts';
import type { Measure } from '../report/results.ts';
import { alternate } from '../rounds.ts';
import { sizeOf, type Workload } from '../workload.ts';

const BUILDERS = { tarn, floor, dbt, spark };

const agreements = new Map<string, Agreement>();

/** Every build of a workload in this process must give the same models, whichever part makes it. */
export async function agreementOn(workload: Workload): Promise<Agreement> {
  const known = agreements.get(workload.name);
  if (known) return known;
  const { tables } = await compileJob(workload, 'duckdb');
  const models = tables.filter(({ name, isStored }) => isStored && !name.startsWith('bronze.'));
  const agreement = new Agreement(models.map(({ name }) => name));
  agreements.set(workload.name, agreement);
  return agreement;
}

export async function fullBuild(
  workload: Workload,
  { peers, rounds }: Pick<Options, 'peers' | 'rounds'>,
): Promise<Measure> {
  const agreement = await agreementOn(workload);
  const contenders: Parameters<typeof alternate>[2] = [];
  for (const name of ['tarn', ...peers] as const) {
    const build = await BUILDERS[name](workload);
    const checkedBuild = async () => {
      const { sample, read, output } = await build();
      await agreement.check(name, read);
      // Its unwritten pages would otherwise go to the disk during the next contender's turn.
      removeDirectory(output);
      return sample;
    };
    contenders.push([name, checkedBuild]);
  }
  const { name } = workload;
  return { name, samples: await alternate(name, rounds, contenders), inputBytes: sizeOf(workload) };
}

/** An agreement that already holds a full build to compare with: the floor's, if no other has run. */
export async function referenceFor(workload: Workload): Promise<Agreement> {
  const agreement = await agreementOn(workload);
  if (!agreement.hasReference) {
    const build = await floor(workload);
    await agreement.check('floor', (await build()).read);
  }
  return agreement;
}
