import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { literal, relation } from '../../../electron/engine/compute/sql.ts';
import { dbtEnvironment, dbtPython } from '../../support/python/peers.ts';
import { writeFiles } from '../../support/temp.ts';
import { ROW_COUNTER } from '../bronze.ts';
import { freshFolder } from '../folders.ts';
import { compileJob, type JobQuery } from '../job.ts';
import { timeProcess } from '../process.ts';
import type { Workload } from '../workload.ts';
import type { Build } from './contender.ts';

const DATABASE = 'bench.duckdb';

const PROFILE = {
  type: 'duckdb',
  path: DATABASE,
  threads: 4,
  settings: { TimeZone: 'UTC' },
  config_options: { autoinstall_known_extensions: false, preserve_insertion_order: false },
};

/** Writes a project and parses it once, so that timed commands have partial parsing. */
export async function dbtProject(files: Record<string, string>, settings: object = {}) {
  const [root, python] = [freshFolder('dbt'), await dbtPython()];
  writeFiles(root, {
    'dbt_project.yml': JSON.stringify({ name: 'bench', profile: 'bench', ...settings }),
    'profiles.yml': JSON.stringify({ bench: { target: 'dev', outputs: { dev: PROFILE } } }),
    ...files,
  });
  const time = async (command: string) => {
    const args = [command, '--quiet', '--no-write-json', '--log-level-file=none'];
    return (await timeProcess(python.program('dbt'), args, { cwd: root, env: dbtEnvironment(root) })).sample;
  };
  await time('parse');
  return { root, time };
}

/** `dbt build` of the same models and tests, into tables of DuckDB's own format. */
export async function dbt(workload: Workload): Promise<Build> {
  const { tables, tests } = await compileJob(workload, 'duckdb');
  const models = tables.map((table) => [
    `models/${modelName(table.name)}.sql`,
    template(table, `materialized='${table.isStored ? 'table' : 'ephemeral'}'`),
  ]);
  const checks = tests.map((test, index) => [
    `tests/test_${index}.sql`,
    template(test, `severity='${test.severity}'`),
  ]);
  const project = await dbtProject(Object.fromEntries([...models, ...checks]), {
    'on-run-start': ROW_COUNTER,
  });
  const database = join(project.root, DATABASE);
  return async () => {
    for (const file of [database, `${database}.wal`]) rmSync(file, { force: true });
    return {
      sample: await project.time('build'),
      output: database,
      async read(table, session) {
        await session.run(`ATTACH IF NOT EXISTS ${literal(database)} AS dbt (READ_ONLY)`);
        return `FROM dbt.main.${modelName(table)}`;
      },
    };
  };
}

const modelName = (table: string) => table.replace('.', '_');

function template({ sql, reads }: JobQuery, config: string): string {
  const body = reads.reduce(
    (text, table) => text.replaceAll(relation(table), `{{ ref('${modelName(table)}') }}`),
    // Compiled SQL can hold what Jinja would take for a tag.
    sql.replace(/\{[{%#]/g, "{{ '$&' }}"),
  );
  return `{{ config(${config}) }}\n${body}\n`;
}
