import { TarnError } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { View } from '../../lake/view.ts';
import { readsFiles } from '../../plan/outside-reads.ts';
import type { ModelStep } from '../../plan/step.ts';
import { isView, type Pinned } from '../../query/pinned.ts';
import type { TableName } from '../../table-name.ts';
import { CODE_MARK, DEFINITION_MARK, inputMark, REBUILT_MARK, RENDERING_MARK } from './marks.ts';
import { sparkDrift } from './spark-marks.ts';

export type Decision = (
  | { action: 'keep' }
  /** Inputs moved on: an incremental model adds to its table, and any other replaces its rows. */
  | { action: 'update'; reason: string }
  /** The rows already there cannot be built on. */
  | { action: 'rebuild'; reason: string }
) & {
  /** Its SQL has changed, but the rows that the earlier SQL built are kept. */
  stale?: boolean;
};

export interface Situation {
  current: Snapshot | undefined;
  inputs: Pinned;
  fullRefresh: boolean;
}

/** Compares a model with what its table says it was built from. */
export async function decide(
  step: ModelStep,
  lake: Lake,
  { current, inputs, fullRefresh }: Situation,
): Promise<Decision> {
  const { history } = step;
  if (await lake.isView(step.name)) return { action: 'rebuild', reason: 'it was a view' };
  if (!current) return { action: 'rebuild', reason: 'first build' };
  if (step.alwaysRebuilt) return { action: 'rebuild', reason: 'its config has full_refresh=true' };
  if (fullRefresh && history !== 'protected') return { action: 'rebuild', reason: 'full refresh' };

  const drift = sparkDrift(step, current);
  const differs = drift.definition || current.marks.get(DEFINITION_MARK) !== step.definition;
  const wasEdited = drift.code || current.marks.get(CODE_MARK) !== step.code;
  if (differs && (history === 'derived' || (wasEdited && history === 'accumulated'))) {
    return { action: 'rebuild', reason: wasEdited ? 'its SQL or config changed' : 'its params changed' };
  }

  const stale = differs && wasEdited && !step.snapshot;
  const update = (reason: string): Decision => ({ action: 'update', reason, stale });
  const changed: TableName[] = [];
  for (const [name, input] of inputs) {
    const movement = movementOf(name, input, current);
    if (movement === 'rebuilt' && followsRebuild(step, name)) {
      return { action: 'rebuild', reason: `${name} was rebuilt` };
    }
    if (step.changesOf.includes(name)) refuseRecreated(step, name, input, current);
    if (movement) changed.push(name);
  }
  if (drift.rendering || current.marks.get(RENDERING_MARK) !== step.rendering) {
    if (wasEdited && history !== 'derived') return update('its SQL changed; earlier rows are kept');
    if (differs) return update('its params changed; earlier rows are kept');
    if (changed.length === 0) return update('another run date or window');
  }
  if (changed.length > 0) return update(`${changed.join(', ')} changed`);
  if (step.readsFiles || [...inputs.values()].some((input) => isView(input) && readsFiles(input.sql))) {
    return update('it reads files outside the lake');
  }
  return { action: 'keep', stale };
}

/** A model that picks its own new rows may hold history that its input no longer has. */
export function followsRebuild(step: ModelStep, input: TableName): boolean {
  return step.history === 'derived' && (!step.increment || step.changesOf.includes(input));
}

function movementOf(
  name: TableName,
  input: Snapshot | View,
  current: Snapshot,
): 'rebuilt' | 'changed' | undefined {
  const consumed = current.marks.get(inputMark(name, input));
  if (consumed === input.version) return undefined;
  if (consumed === undefined || isView(input) || consumed > input.version) return 'rebuilt';
  if ((input.marks.get(REBUILT_MARK) ?? -1) > consumed) return 'rebuilt';
  return input.dataVersion > consumed ? 'changed' : undefined;
}

/** Every row of a table that was deleted and built again would arrive a second time. */
function refuseRecreated(
  step: ModelStep,
  name: TableName,
  input: Snapshot | View,
  { marks }: Snapshot,
): void {
  const anyId = inputMark(name, { id: '' });
  if (marks.has(inputMark(name, input)) || ![...marks.keys()].some((key) => key.startsWith(anyId))) return;
  throw new TarnError('conflict', `${name} has been recreated, so its changes are unknown.`, {
    hint: `Take full_refresh=false out of ${step.name} to let it be rebuilt.`,
  });
}
