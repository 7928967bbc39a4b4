import type { Session } from '../../compute/session.ts';
import { relation } from '../../compute/sql.ts';
import { requireSelect } from '../../compute/statement.ts';
import type { Engine } from '../../engines.ts';
import { TarnError, toFailure, type Problem } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import { planWorkspace, type Plan } from '../../plan/plan.ts';
import { changesView, type Query } from '../../plan/step.ts';
import { placeInTemplate } from '../../plan/template-place.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import type { Drafts } from '../../workspace/pipeline.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import {
  bindPinned,
  bindsWithoutRows,
  explainIn,
  pinTables,
  withoutRows,
  withQuery,
  type Preview,
} from '../bind.ts';
import { queryOf, sparkSqlOf } from './draft-sql.ts';

// An editor's unsaved text, laid over the workspace's files. Nothing here writes.

export async function planDraft(root: string, drafts: Drafts, engine?: Engine): Promise<Plan> {
  return planWorkspace(await loadWorkspace(root, drafts), { engine });
}

/**
 * What is wrong with one file: its template or YAML, or else its SQL as DuckDB binds it. No row is read.
 * SQL that only Spark runs is left to Spark.
 */
export async function checkDraft(
  lakehouse: Lakehouse,
  drafts: Drafts,
  file: string,
  signal?: AbortSignal,
): Promise<Problem[]> {
  const workspace = await loadWorkspace(lakehouse.root, drafts);
  const usual = planWorkspace(workspace);
  const problems = usual.problems.filter((problem) => problem.file === file);
  const isView = usual.steps.some(
    (step) => step.file === file && step.kind === 'model' && step.materialized === 'view',
  );
  if (problems.length > 0 || (sparkSqlOf(usual, file) !== undefined && !isView)) return problems;
  const plan = usual.steps.some(({ engine }) => engine === 'spark')
    ? planWorkspace(workspace, { engine: 'duckdb' })
    : usual;
  const query = queryOf(plan, file);
  if (!query) return [];
  try {
    await lakehouse.database.withSession(async (session) => {
      // First, because a syntax error is worth telling even when the inputs are not there yet.
      await requireSelect(session, query.sql).catch((error: unknown) => {
        throw placeInTemplate(error, query);
      });
      await bindInputs(session, lakehouse.lake, plan, query, bindsWithoutRows(query) ? 'columns' : 'rows');
      await withQuery(session, query, (select) => session.describe(select));
    }, signal);
    return [];
  } catch (error) {
    const { code, ...problem } = toFailure(error);
    if (code === 'cancelled' || code === 'internal') throw error;
    return problem.file === file ? [problem] : [];
  }
}

/** The rows of a model as a rebuild on DuckDB would give them, or those that fail a singular test. */
export async function preparePreview(
  { root, lake }: Lakehouse,
  drafts: Drafts,
  file: string,
): Promise<Preview> {
  const plan = await planDraft(root, drafts, 'duckdb');
  const query = queryOf(plan, file);
  const problem = plan.problems.find((each) => each.file === file) ?? (query ? undefined : plan.problems[0]);
  if (problem) throw new TarnError('invalid', problem.message, problem);
  if (!query) throw new TarnError('usage', 'Only a model or a test has a preview.', { file });
  return {
    evaluate: 'once',
    async prepare(session) {
      await bindInputs(session, lake, plan, query, 'rows');
      return withQuery(session, query, (select) => Promise.resolve(select));
    },
    explain: (error) => explainIn(query, error),
  };
}

/** A model that has not been built is computed on the fly. */
async function bindInputs(
  session: Session,
  lake: Lake,
  plan: Plan,
  query: Query,
  wants: 'rows' | 'columns',
  bound = new Set<TableName>(),
): Promise<void> {
  for (const name of query.inputs) {
    if (bound.has(name)) continue;
    bound.add(name);
    const step = plan.steps.find((candidate) => candidate.name === name);
    if (await lake.latest(name)) {
      const pinned = await pinTables(lake, [name]);
      await bindPinned(session, lake, wants === 'rows' ? pinned : withoutRows(pinned));
    } else if (step?.kind === 'model') {
      await bindInputs(session, lake, plan, step.query, wants, bound);
      await withQuery(session, step.query, (select) => session.defineView(name, select));
    } else {
      throw new TarnError('not-found', `${name} has not been built yet.`, { hint: 'Run it first.' });
    }
    await session.defineView(changesView(name), `SELECT *, 'insert' AS _change_type FROM ${relation(name)}`);
  }
}
