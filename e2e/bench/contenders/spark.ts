import { writeFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { FIXED_CONF } from '../../../electron/engine/compute/spark/cluster.ts';
import { exactPath, literal } from '../../../electron/engine/compute/sql.ts';
import { sparkPython } from '../../support/python/peers.ts';
import { freshFolder, sourceFolder } from '../folders.ts';
import { compileJob } from '../job.ts';
import { timeProcess } from '../process.ts';
import type { Workload } from '../workload.ts';
import type { Build } from './contender.ts';

const CONF = {
  // What the models' Spark rendering assumes: ANSI mode, UTC and quoted names.
  ...FIXED_CONF,
  'spark.master': 'local[*]',
  'spark.driver.memory': `${Math.round(totalmem() / 3 / 2 ** 20)}m`,
  'spark.driver.extraJavaOptions': '-Xss8m -XX:+UseParallelGC',
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
  // The default of 200 is meant for a cluster.
  'spark.sql.shuffle.partitions': String(2 * availableParallelism()),
  // Otherwise the first upper() spends seconds on building ICU's tables.
  'spark.sql.icu.caseMappings.enabled': 'false',
  'spark.ui.enabled': 'false',
  'spark.ui.showConsoleProgress': 'false',
};

/** PySpark in local mode, with the models' Spark rendering and their tests, writing plain Parquet. */
export async function spark(workload: Workload): Promise<Build> {
  const [job, python] = [await compileJob(workload, 'spark'), (await sparkPython()).program('python')];
  return async () => {
    const folder = freshFolder('spark');
    const conf = { ...CONF, 'spark.local.dir': join(folder, 'spill') };
    writeFileSync(join(folder, 'job.json'), JSON.stringify({ ...job, conf }));
    const env = { PYSPARK_PYTHON: python, SPARK_LOCAL_IP: '127.0.0.1', LC_ALL: 'C.UTF-8' };
    const script = join(sourceFolder, 'contenders', 'spark-job.py');
    const { sample } = await timeProcess(python, [script], { cwd: folder, env });
    const files = (table: string) => join(exactPath(folder), table, '*.parquet');
    return { sample, output: folder, read: (table) => `FROM read_parquet(${literal(files(table))})` };
  };
}
