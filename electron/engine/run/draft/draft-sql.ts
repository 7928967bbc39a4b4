import type { Engine } from '../../engines.ts';
import { TarnError } from '../../errors.ts';
import type { Plan } from '../../plan/plan.ts';
import type { Query } from '../../plan/step.ts';

export interface CompiledSql {
  /** The engine that it is rendered for. */
  engine: Engine;
  sql: string;
  incremental?: string;
  /** Why that is DuckDB although Spark was asked for. */
  staysLocal?: string;
}

/** The SQL of a model or singular test, as the engine that would run it gets it. */
export function compiledSql(plan: Plan, file: string): CompiledSql {
  const onSpark = sparkSqlOf(plan, file);
  const sql = onSpark ?? queryOf(plan, file)?.sql;
  if (sql === undefined) {
    const problem = plan.problems.find((each) => each.file === file) ?? plan.problems[0];
    throw new TarnError('invalid', problem?.message ?? 'Only a model or a test compiles to SQL.', problem);
  }
  const step = plan.steps.find(
    (each) => each.file === file || each.tests.some(({ template }) => template?.file === file),
  );
  return {
    engine: onSpark === undefined ? 'duckdb' : 'spark',
    sql,
    incremental: step?.kind === 'model' && step.file === file ? step.increment?.query.sql : undefined,
    staysLocal: onSpark === undefined ? step?.staysLocal : undefined,
  };
}

export function queryOf({ steps, ephemerals }: Plan, file: string): Query | undefined {
  const queries = steps.flatMap((step) => [...(step.kind === 'model' ? [step.query] : []), ...step.tests]);
  return [...queries, ...ephemerals.map(({ query }) => query)].find(
    ({ template }) => template?.file === file,
  );
}

/** What a file renders to for Spark, if a Spark step runs it or has it inside. */
export function sparkSqlOf({ steps }: Plan, file: string): string | undefined {
  return steps
    .filter(({ engine }) => engine === 'spark')
    .flatMap((step) => [
      ...(step.kind === 'model' && step.materialized !== 'view' ? [step.query] : []),
      ...step.tests,
    ])
    .flatMap((query) => [query, ...query.ephemerals])
    .find(({ template }) => template?.file === file)?.sql;
}
