import type { Snapshot } from '../../lake/snapshot.ts';
import type { ModelStep } from '../../plan/step.ts';

// A model's usual marks come from its DuckDB rendering, which does not show an edit to its Spark branch.
// So a Spark step also records its own rendering, and the next Spark step compares that.

const DEFINITION = 'spark-definition';
const CODE = 'spark-code';
const RENDERING = 'spark-rendering';

/** A mark cannot be taken out of a commit that keeps the others, so this stands for none. */
const UNKNOWN = 0;

/** How the SQL that Spark would run differs from what it last ran. Nothing does, if only DuckDB has built the table. */
export function sparkDrift({ onSpark }: ModelStep, { marks }: Snapshot) {
  const differs = (mark: string, now: number | undefined) =>
    now !== undefined && ![UNKNOWN, now].includes(marks.get(mark) ?? UNKNOWN);
  const definition = differs(DEFINITION, onSpark?.definition);
  return {
    definition,
    code: definition && differs(CODE, onSpark?.code),
    rendering: differs(RENDERING, onSpark?.rendering),
  };
}

export function sparkMarks(
  { onSpark }: ModelStep,
  current: Snapshot | undefined,
  isStale = false,
): [string, number][] {
  // After DuckDB has taken a turn, Spark's last run date or window says nothing about the table.
  if (!onSpark) return current?.marks.get(RENDERING) ? [[RENDERING, UNKNOWN]] : [];
  const marks = new Map([[RENDERING, onSpark.rendering]]);
  return [...(isStale ? marks : marks.set(DEFINITION, onSpark.definition).set(CODE, onSpark.code))];
}
