import { type AnySession, requireSelectIn } from '../../compute/any-session.ts';
import { TarnError, type Problem } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { Write } from '../../lake/write.ts';
import { changesView, type ModelStep, type SeedStep } from '../../plan/step.ts';
import { isView } from '../../query/pinned.ts';
import { splitTableName } from '../../table-name.ts';
import { bindPinned, pinTables, withQuery, type Pinned } from '../bind.ts';
import { isKeyed } from '../compact.ts';
import { decide, type Decision } from './decide.ts';
import { checkPublished } from '../gate/gate.ts';
import { expiryMarks, historyLoss, inputsExpiredSince } from './history-loss.ts';
import {
  ATTACHED_INPUT,
  CODE_MARK,
  DEFINITION_MARK,
  HISTORY_MARK,
  inputMark,
  nextVersion,
  REBUILT_MARK,
  RENDERING_MARK,
  STALE_MARK,
} from './marks.ts';
import { keepUnmergedColumns } from './merge-columns.ts';
import { outsideChange } from './outside-change.ts';
import { publishTable } from '../gate/publish-table.ts';
import { runSeed } from './seed-step.ts';
import { stageSnapshot } from './snapshot-write.ts';
import { sparkMarks } from './spark-marks.ts';
import { sessionOn, type StepContext, type StepOutcome } from '../step-context.ts';
import { propertiesToSet } from './table-properties.ts';
import { runView } from './view-step.ts';

export function runModel(step: ModelStep | SeedStep, context: StepContext): Promise<StepOutcome> {
  if (step.kind === 'seed') return runSeed(step, context);
  return step.materialized === 'view' ? runView(step, context) : runTable(step, context);
}

async function runTable(step: ModelStep, context: StepContext): Promise<StepOutcome> {
  const { lakehouse, fullRefresh } = context;
  const table = lakehouse.lake.table(step.name);
  const [current, inputs] = await Promise.all([table.latest(), pinTables(lakehouse.lake, step.inputs)]);
  const decision = await decide(step, lakehouse.lake, { current, inputs, fullRefresh });
  const warnings = decision.stale ? [staleWarning(step)] : [];
  if (current && decision.action !== 'rebuild') warnings.push(...(await outsideChange(step, table, current)));
  if (warnings.length > 0) context.report({ warnings });
  const properties = propertiesToSet(step, current);
  if (decision.action === 'keep' && current && properties) {
    // The edit that asked for them changed no SQL, so the rows are still this code's.
    const marks = new Map(decision.stale ? [] : [[CODE_MARK, step.code]]);
    const staged = table.stageProperties(current, properties);
    return publishTable(step, context, staged, { marks }, 'its table properties changed');
  }
  if (decision.action === 'keep') {
    await checkPublished(step, context);
    return { status: 'unchanged', rows: 0, version: current?.version };
  }

  const isRebuild = decision.action === 'rebuild';
  const loses = startsAfresh(step, decision) ? inputsExpiredSince(current, inputs) : [];
  if (loses.length > 0 && !step.mayShrink && !context.allowHistoryLoss) {
    throw historyLoss([{ name: step.name, reason: decision.reason, loses }]);
  }
  context.report({ detail: `${isRebuild ? 'building' : 'updating'}: ${decision.reason}` });
  const increment = isRebuild ? undefined : step.increment;
  const base = increment || (step.snapshot && !isRebuild) ? current : undefined;
  const session = await sessionOn(step.engine, context);
  await bindInputs(step, session, lakehouse.lake, inputs, base);
  const stage = (rows: Write) =>
    table.stage(session, current, {
      ...rows,
      partitionBy: step.partitionBy,
      smallFiles: isKeyed(step),
      properties,
    });
  const staged = await withQuery(session, increment?.query ?? step.query, async (select) =>
    step.snapshot
      ? stageSnapshot(
          session,
          { table, rule: step.snapshot, current: base, select, time: context.startedAt },
          stage,
        )
      : stage(await writeOf(step, session, base, select)),
  ).catch((error: unknown) => {
    throw step.history === 'protected' ? withoutRefreshAdvice(error) : error;
  });
  const marks = marksAfter(step, decision, inputs, current);
  // An attached table that is not Delta has a new id whenever it changes, and the marks of the old ones must go.
  const kept = [...(isRebuild ? [] : (current?.marks ?? []))].filter(
    ([key]) => !key.startsWith(ATTACHED_INPUT),
  );
  const resetMarks = isRebuild || kept.length < (current?.marks.size ?? 0);
  return publishTable(
    step,
    context,
    staged,
    { marks: resetMarks ? new Map([...kept, ...marks]) : marks, resetMarks },
    decision.reason,
  );
}

/** `base` is the table that the step builds on, if it does. */
async function writeOf(
  { name, increment }: ModelStep,
  session: AnySession,
  base: Snapshot | undefined,
  select: string,
): Promise<Write> {
  if (!base || !increment) return { select, mode: { kind: 'overwrite' } };
  const { mode, changedKeys, onSchemaChange } = increment;
  return {
    select: await keepUnmergedColumns(session, name, base, increment, select),
    mode:
      mode.kind === 'replace' && changedKeys
        ? { ...mode, keys: await requireSelectIn(session, changedKeys) }
        : mode,
    onSchemaChange,
  };
}

function marksAfter(step: ModelStep, decision: Decision, inputs: Pinned, current: Snapshot | undefined) {
  const marks = new Map([...inputs].map(([name, input]) => [inputMark(name, input), input.version]));
  marks.set(RENDERING_MARK, step.rendering);
  if (step.history !== 'derived') marks.set(HISTORY_MARK, 1).set(STALE_MARK, Number(decision.stale ?? false));
  // A stale table goes on naming the SQL of its oldest rows, so undoing the edit clears it.
  if (!decision.stale) marks.set(DEFINITION_MARK, step.definition).set(CODE_MARK, step.code);
  for (const [mark, value] of sparkMarks(step, current, decision.stale)) marks.set(mark, value);
  if (decision.action === 'rebuild') marks.set(REBUILT_MARK, nextVersion(current));
  return startsAfresh(step, decision) ? new Map([...marks, ...expiryMarks(inputs)]) : marks;
}

function startsAfresh({ increment, snapshot }: ModelStep, { action }: Decision): boolean {
  return action === 'rebuild' || !(increment ?? snapshot);
}

function withoutRefreshAdvice(error: unknown): unknown {
  if (!(error instanceof TarnError) || !error.problem.hint?.includes('--full-refresh')) return error;
  const hint =
    'This table is never rebuilt. Make the model fit it, or give the model another name to start afresh.';
  return new TarnError(error.code, error.message, { ...error.problem, hint, cause: error });
}

function staleWarning({ name, file, history }: ModelStep): Problem {
  return {
    file,
    message: `${name} is stale: its SQL has changed, and it keeps the rows that the earlier SQL built.`,
    hint:
      history === 'protected'
        ? 'To rebuild it, take out full_refresh=false and run it with --full-refresh.'
        : 'It reads a param or the run date, so a rebuild might not bring every row back. --full-refresh rebuilds it.',
  };
}

/** Binding a table fetches its files, and most merges need only those of the partitions that they write. */
function mayReadItself({ name, increment }: ModelStep): boolean {
  if (!increment || increment.mergeColumns || increment.query.hooks?.length) return true;
  const { query, changedKeys = '' } = increment;
  const texts = [query.sql, changedKeys, ...query.ephemerals.map(({ sql }) => sql)];
  const { table } = splitTableName(name);
  return texts.some(
    (sql) => sql.normalize('NFC').toLowerCase().includes(table) || /\bquery(_table)?\b/i.test(sql),
  );
}

/** Without a `base`, every input row counts as newly inserted. */
async function bindInputs(
  step: ModelStep,
  session: AnySession,
  lake: Lake,
  inputs: Pinned,
  base: Snapshot | undefined,
): Promise<void> {
  const own = base && (mayReadItself(step) ? base : { ...base, files: [] });
  await bindPinned(session, lake, own ? new Map([...inputs, [step.name, own]]) : inputs);
  for (const [name, input] of inputs) {
    if (!step.changesOf.includes(name) || isView(input)) continue;
    const upstream = lake.table(name);
    const version = base?.marks.get(inputMark(name, input));
    const consumed = version === undefined ? undefined : await upstream.at({ version });
    await session.defineView(changesView(name), await upstream.changes(consumed, input, session));
  }
}
