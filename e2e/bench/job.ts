import type { Engine } from '../../electron/engine/engines.ts';
import { planWorkspace } from '../../electron/engine/plan/plan.ts';
import { QUOTING } from '../../electron/engine/plan/quoting.ts';
import { changesView, type Query } from '../../electron/engine/plan/step.ts';
import type { TableName } from '../../electron/engine/table-name.ts';
import { loadWorkspace } from '../../electron/engine/workspace/workspace.ts';
import { bronzeTables, sparkInput } from './bronze.ts';
import { initWorkspace, type Workload } from './workload.ts';

export interface JobQuery {
  sql: string;
  /** Every table that must exist first. */
  reads: TableName[];
}

export interface JobTable extends JobQuery {
  name: TableName;
  isStored: boolean;
}

/** A pipeline's first build as plain SQL, which is what each peer is given. */
export interface Job {
  /** Each after those that it reads. */
  tables: JobTable[];
  tests: (JobQuery & { name: string; severity: string })[];
  /** How Spark reads the files, since its SQL cannot. */
  input?: object;
}

export async function compileJob(workload: Workload, engine: Engine): Promise<Job> {
  const root = await initWorkspace('plan', '--template', workload.pipeline, '--no-sample');
  const { steps, problems } = planWorkspace(await loadWorkspace(root), { engine });
  if (problems.length > 0) throw new Error(`${workload.pipeline} does not plan: ${JSON.stringify(problems)}`);
  const { relation } = QUOTING[engine];
  const tables = new Map<TableName, JobTable>();

  /** Adds the query's ephemeral models to the job too. */
  function plain({ sql, inputs, ephemerals }: Query): JobQuery {
    const names = [...inputs, ...ephemerals.map(({ name }) => name)];
    const expand = (text: string): JobQuery => {
      // On a first build, every row of a table is a change.
      for (const name of names) {
        const everyRow = `(select *, 'insert' as _change_type from ${relation(name)})`;
        text = text.replaceAll(relation(changesView(name)), everyRow);
      }
      return { sql: text, reads: names.filter((name) => text.includes(relation(name))) };
    };
    for (const { name, sql: body } of ephemerals)
      tables.set(name, { name, isStored: false, ...expand(body) });
    return expand(sql);
  }

  for (const step of steps) {
    if (step.kind === 'seed') throw new Error(`${step.name} is a seed, which the peers are not given.`);
    const built =
      step.kind === 'source'
        ? bronzeTables(step, workload, engine)
        : [{ name: step.name, isStored: step.materialized !== 'view', ...plain(step.query) }];
    for (const table of built) tables.set(table.name, table);
  }
  const tests = steps.flatMap((step) =>
    step.tests.map((test) => ({ name: test.name, severity: test.severity, ...plain(test) })),
  );
  const source = steps.find(({ name }) => name === workload.source);
  const input = source?.kind === 'source' ? sparkInput(source, workload) : undefined;
  return { tables: [...tables.values()], tests, input };
}
