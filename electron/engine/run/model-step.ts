import type { Snapshot } from '../lake/snapshot.ts';
import type { Write } from '../lake/write.ts';
import { changesView, type ModelStep } from '../plan/step.ts';
import { bindPinned, pinTables, withQuery, type Pinned } from './bind.ts';
import { decide } from './decide.ts';
import { checkPublished, checkThenPublish } from './gate.ts';
import { DEFINITION_MARK, inputMark, nextVersion, REBUILT_MARK, RENDERING_MARK } from './marks.ts';
import type { StepContext, StepOutcome } from './step-context.ts';

export async function runModel(step: ModelStep, context: StepContext): Promise<StepOutcome> {
  const { session, lakehouse, fullRefresh, runId } = context;
  const table = lakehouse.lake.table(step.name);
  const [current, inputs] = await Promise.all([table.latest(), pinTables(lakehouse.lake, step.inputs)]);
  const decision = await decide(step, lakehouse.lake, { current, inputs, fullRefresh });
  if (decision.action === 'keep') {
    await checkPublished(step, context);
    return { status: 'unchanged', rows: 0, version: current?.version };
  }

  const isRebuild = decision.action === 'rebuild';
  context.report({ detail: `${isRebuild ? 'building' : 'updating'}: ${decision.reason}` });
  const increment = isRebuild ? undefined : step.increment;
  await bindInputs(step, context, inputs, increment && current);
  const how: Omit<Write, 'select'> = {
    partitionBy: step.partitionBy,
    mode: increment?.mode ?? { kind: 'overwrite' },
    onSchemaChange: increment?.onSchemaChange,
  };
  const staged = await withQuery(session, increment?.query ?? step.query, (select) =>
    table.stage(session, current, { ...how, select }),
  );

  try {
    const marks = new Map([
      [DEFINITION_MARK, step.definition],
      [RENDERING_MARK, step.rendering],
      ...[...inputs].map(([name, input]) => [inputMark(name, input), input.version] as const),
      ...(isRebuild ? [[REBUILT_MARK, nextVersion(current)] as const] : []),
    ]);
    const details = { runId, reason: decision.reason };
    const commit = async () =>
      new Map([[step.name, await staged.commit({ marks, resetMarks: isRebuild, details })]]);
    const published = await checkThenPublish(step, context, new Map([[step.name, staged]]), commit);
    return {
      status: 'built',
      rows: staged.rows,
      version: published.get(step.name)?.version,
      detail: decision.reason,
    };
  } finally {
    await staged.discard();
  }
}

/** `base` is the table that an increment builds on; without one, every input row counts as newly inserted. */
async function bindInputs(
  step: ModelStep,
  context: StepContext,
  inputs: Pinned,
  base: Snapshot | undefined,
): Promise<void> {
  const { session } = context;
  const { lake } = context.lakehouse;
  await bindPinned(session, lake, base ? new Map([...inputs, [step.name, base]]) : inputs);
  for (const [name, input] of inputs) {
    if (!step.changesOf.includes(name)) continue;
    const upstream = lake.table(name);
    const version = base?.marks.get(inputMark(name, input));
    const consumed = version === undefined ? undefined : await upstream.at({ version });
    await session.defineView(changesView(name), await upstream.changes(consumed, input));
  }
}
