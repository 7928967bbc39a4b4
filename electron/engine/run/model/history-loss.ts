import { TarnError } from '../../errors.ts';
import { EXPIRED_MARK } from '../../lake/maintenance/expiries.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { ModelStep } from '../../plan/step.ts';
import { isView, type Pinned } from '../../query/pinned.ts';
import type { TableName } from '../../table-name.ts';

/** For each input, the expiry that had already happened when a model was last built from nothing. */
export function expiryMarks(inputs: Pinned): Map<string, number> {
  return new Map(expiredInputs(inputs).map(({ mark, version }) => [mark, version]));
}

/** The inputs that have lost rows to retention since the table was built from them. */
export function inputsExpiredSince(current: Snapshot | undefined, inputs: Pinned): TableName[] {
  if (!current) return [];
  return expiredInputs(inputs)
    .filter(({ mark, version }) => current.marks.get(mark) !== version)
    .map(({ name }) => name);
}

function expiredInputs(inputs: Pinned) {
  return [...inputs].flatMap(([name, input]) => {
    const version = isView(input) ? undefined : input.marks.get(EXPIRED_MARK);
    return version === undefined ? [] : [{ name, version, mark: `after-expiry:${name}:${input.id}` }];
  });
}

/** Whether every update takes its inputs as the whole truth, and so would drop what has expired from them. */
export function isRecomputed({ increment, snapshot, alwaysRebuilt }: ModelStep): boolean {
  return alwaysRebuilt || (snapshot ? snapshot.hardDeletes !== 'ignore' : !increment);
}

export function historyLoss(
  losses: readonly { name: TableName; reason?: string; loses: TableName[] }[],
): TarnError {
  const sentences = losses.map(
    ({ name, reason, loses }) =>
      `Rebuilding ${name} (${reason}) would lose history: rows have expired from ${loses.join(' and ')}.`,
  );
  return new TarnError('unconfirmed', sentences.join('\n'), {
    hint: 'What is built on a rebuilt table loses that history too. To go ahead, add --allow-history-loss, or confirm it in "Run with options".',
  });
}
