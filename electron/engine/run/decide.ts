import type { Lake } from '../lake/lake.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import type { ModelStep } from '../plan/step.ts';
import type { TableName } from '../table-name.ts';
import { DEFINITION_MARK, inputMark, REBUILT_MARK, RENDERING_MARK } from './marks.ts';

export type Decision =
  | { action: 'keep' }
  /** Inputs moved on: an incremental model adds to its table, and any other replaces its rows. */
  | { action: 'update'; reason: string }
  /** The rows already there cannot be built on. */
  | { action: 'rebuild'; reason: string };

export interface Situation {
  current: Snapshot | undefined;
  inputs: ReadonlyMap<TableName, Snapshot>;
  fullRefresh: boolean;
}

/** Compares a model with what its table says it was built from. */
export async function decide(
  step: ModelStep,
  lake: Lake,
  { current, inputs, fullRefresh }: Situation,
): Promise<Decision> {
  if (!current) return { action: 'rebuild', reason: 'first build' };
  if (fullRefresh) return { action: 'rebuild', reason: 'full refresh' };
  if (current.marks.get(DEFINITION_MARK) !== step.definition) {
    return { action: 'rebuild', reason: 'its SQL, config or params changed' };
  }

  const changed: TableName[] = [];
  for (const [name, input] of inputs) {
    const consumed = current.marks.get(inputMark(name, input));
    const wasRebuilt =
      consumed === undefined || consumed > input.version || (input.marks.get(REBUILT_MARK) ?? -1) > consumed;
    // An incremental model that picks its own new rows may hold history that its input no longer has.
    const followsInput = !step.increment || step.changesOf.includes(name);
    if (wasRebuilt && followsInput) return { action: 'rebuild', reason: `${name} was rebuilt` };
    if (
      wasRebuilt ||
      (consumed < input.version && (await lake.table(name).dataChangedSince(consumed, input)))
    ) {
      changed.push(name);
    }
  }
  if (changed.length > 0) return { action: 'update', reason: `${changed.join(', ')} changed` };
  if (current.marks.get(RENDERING_MARK) !== step.rendering)
    return { action: 'update', reason: 'another run date' };
  if (step.readsFiles) return { action: 'update', reason: 'it reads files outside the lake' };
  return { action: 'keep' };
}
