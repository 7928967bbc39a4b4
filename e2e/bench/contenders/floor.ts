import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exactPath, literal, relation, subquery } from '../../../electron/engine/compute/sql.ts';
import { splitTableName } from '../../../electron/engine/table-name.ts';
import { ROW_COUNTER } from '../bronze.ts';
import { freshFolder, sourceFolder } from '../folders.ts';
import { compileJob } from '../job.ts';
import { timeProcess } from '../process.ts';
import type { Workload } from '../workload.ts';
import type { Build } from './contender.ts';

/** The pipeline's SQL on bare DuckDB: a Parquet file for each table, with no tests and no log. */
export async function floor(workload: Workload, mode: 'race' | 'profile' = 'race'): Promise<Build> {
  const { tables } = await compileJob(workload, 'duckdb');
  const schemas = new Set(tables.map(({ name }) => splitTableName(name).schema));
  const setUp = [...[...schemas].map((schema) => `CREATE SCHEMA ${schema}`), ROW_COUNTER].join(';');
  return async () => {
    const folder = freshFolder('floor');
    const file = (table: string) => join(folder, `${table}.parquet`);
    const read = (table: string) => `FROM read_parquet(${literal(exactPath(file(table)))})`;
    const steps = tables.map(({ name, sql, reads, isStored }) => {
      const view = `CREATE VIEW ${relation(name)} AS`;
      const copy = `COPY ${subquery(sql)} TO ${literal(file(name))} (FORMAT parquet)`;
      return { name, reads, sql: isStored ? `${copy}; ${view} ${read(name)}` : `${view} ${sql}` };
    });
    writeFileSync(join(folder, 'job.json'), JSON.stringify({ setUp, steps }));
    const script = join(sourceFolder, 'contenders', 'floor.cjs');
    const { sample, stdout } = await timeProcess(process.execPath, [script, mode], { cwd: folder });
    return { sample: { ...sample, steps: JSON.parse(stdout) }, read, output: folder };
  };
}
