import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { identifier, relation, subquery } from '../../compute/sql.ts';
import { withoutSemicolon } from '../../compute/statement.ts';
import { TarnError } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import type { View } from '../../lake/view.ts';
import type { ModelStep, Query } from '../../plan/step.ts';
import { maskValues, type Secrets } from '../../secrets.ts';
import { bindPinned, bindsWithoutRows, pinTables, withoutRows, withQuery } from '../bind.ts';
import type { Decision } from './decide.ts';
import { checkPublished, checkThenPublish } from '../gate/gate.ts';
import { HISTORY_MARK } from './marks.ts';
import { sessionOn, type StepContext, type StepOutcome } from '../step-context.ts';

export async function runView(step: ModelStep, context: StepContext): Promise<StepOutcome> {
  const { session, lakehouse, fullRefresh } = context;
  const { lake } = lakehouse;
  const { name, query } = step;
  const current = await storedView(step, lake);
  const decision = await decideView(step, lake, fullRefresh);

  const inputs = await pinTables(lake, step.inputs);
  await bindPinned(session, lake, bindsWithoutRows(query) ? withoutRows(inputs) : inputs);
  const sql = standalone(query);
  refuseSecrets(step, sql, lakehouse.secrets);
  const described = await withQuery(session, query, async (select) => {
    // The model's own text goes first, so that a mistake in it is placed in its file.
    await session.describe(select);
    await session.defineView(name, sql);
    return session.describe(`FROM ${relation(name)}`);
  });
  const columns = described.map((column) => ({
    name: column.name,
    type: column.type.alias ?? column.type.toString(),
  }));
  if (decision.action === 'keep' && isDeepStrictEqual(columns, current?.columns)) {
    await checkPublished(step, context);
    return { status: 'unchanged', rows: 0, version: current?.version };
  }

  const view: View = {
    kind: 'view',
    id: current?.id ?? randomUUID(),
    version: (current?.version ?? -1) + 1,
    updatedAt: new Date().toISOString(),
    sql,
    inputs: query.inputs,
    columns,
  };
  if (step.tests.length > 0) await bindPinned(await sessionOn(step.engine, context), lake, inputs);
  await checkThenPublish(step, context, new Map([[name, view]]), async () => {
    await lake.publishView(name, view);
    return new Map([[name, view]]);
  });
  const detail = decision.action === 'keep' ? 'its columns changed' : decision.reason;
  return { status: 'built', rows: 0, isView: true, version: view.version, detail };
}

/** A view follows its inputs by itself, so only its definition can be out of date. */
export async function decideView(step: ModelStep, lake: Lake, fullRefresh: boolean): Promise<Decision> {
  const [current, table] = await Promise.all([storedView(step, lake), lake.table(step.name).latest()]);
  if (!current && table?.marks.get(HISTORY_MARK) && !fullRefresh) {
    throw new TarnError(
      'invalid',
      `${step.name} holds rows from earlier runs, which a view would delete for good.`,
      {
        hint: 'Give the view another name, or run it with --full-refresh to delete the table.',
      },
    );
  }
  if (table) return { action: 'rebuild', reason: 'it was a table' };
  if (!current) return { action: 'rebuild', reason: 'first build' };
  if (fullRefresh) return { action: 'rebuild', reason: 'full refresh' };
  const isSame =
    current.sql === standalone(step.query) && isDeepStrictEqual(current.inputs, step.query.inputs);
  return isSame ? { action: 'keep' } : { action: 'rebuild', reason: 'its SQL or params changed' };
}

/** What the templates themselves spell out is no secret, even if a secret has the same value. */
function refuseSecrets({ name, query }: ModelStep, sql: string, secrets: Secrets): void {
  const written =
    [query, ...query.ephemerals].map(({ template }) => template?.text).join('\n') + query.inputs.join();
  if (
    maskValues(
      sql,
      secrets.values().filter((value) => !written.includes(value)),
    ) === sql
  )
    return;
  throw new TarnError(
    'invalid',
    `The SQL of the view ${name} holds a secret, which would be stored in the lake.`,
    {
      hint: "Give the model materialized='table', which stores only its rows.",
    },
  );
}

/** A damaged definition is as good as none: the step writes it again. */
function storedView({ name }: ModelStep, lake: Lake): Promise<View | undefined> {
  return lake.view(name).catch((error: unknown) => {
    if (error instanceof TarnError && error.code === 'invalid') return undefined;
    throw error;
  });
}

/** One SELECT with the ephemeral models inside it, since readers have only the lake. */
function standalone({ sql, ephemerals }: Query): string {
  const inlined = (text: string) =>
    ephemerals.reduce(
      (result, { name }) => result.replaceAll(relation(name), () => identifier(name)),
      withoutSemicolon(text).trim(),
    );
  if (ephemerals.length === 0) return inlined(sql);
  const parts = ephemerals.map((each) => `${identifier(each.name)} AS ${subquery(inlined(each.sql))}`);
  return `WITH ${parts.join(',\n')}\nSELECT * FROM ${subquery(inlined(sql))}`;
}
