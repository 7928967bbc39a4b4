import picomatch from 'picomatch';
import { TarnError } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { splitTableName, type TableName } from '../table-name.ts';
import type { Edges } from './graph.ts';
import { outputsOf, type Step } from './step.ts';

const SELECTOR = /^(?:(?<up>\d*)\+)?(?<pattern>[^+]+)(?:\+(?<down>\d*))?$/;

/**
 * Picks steps by dbt's selectors: `a`, `+a` with its ancestors, `a+` with its descendants, `2+a` to a depth.
 * A space unites and a comma intersects. Names are matched among `candidates`; `+` may lead beyond them.
 */
export function selectSteps(
  steps: readonly Step[],
  candidates: readonly Step[],
  selectors: readonly string[],
): Set<Step> {
  const writerOf = new Map(steps.flatMap((step) => outputsOf(step).map((table) => [table, step])));
  const readersOf = new Map<TableName, Step[]>();
  for (const step of steps) {
    for (const input of step.inputs) readersOf.set(input, [...(readersOf.get(input) ?? []), step]);
  }
  const parents: Edges<Step> = (step) => step.inputs.flatMap((input) => writerOf.get(input) ?? []);
  const children: Edges<Step> = (step) => outputsOf(step).flatMap((table) => readersOf.get(table) ?? []);

  function resolve(selector: string): Step[] {
    const { up, pattern, down } = SELECTOR.exec(selector)?.groups ?? {};
    if (!pattern) {
      throw new TarnError('usage', `"${selector}" is not a selector.`, { hint: 'Write a, +a, a+ or +a+.' });
    }
    const matched = matching(candidates, pattern);
    return [...matched, ...within(matched, parents, up), ...within(matched, children, down)];
  }

  const terms = selectors.flatMap((selector) => selector.split(/\s+/)).filter(Boolean);
  return new Set(
    terms.flatMap((term) =>
      term
        .split(',')
        .map(resolve)
        .reduce((kept, others) => kept.filter((step) => others.includes(step))),
    ),
  );
}

/** A pattern is a table, with or without its schema, or a schema; `*` stands for any text. */
function matching(steps: readonly Step[], pattern: string): Step[] {
  const isMatch = picomatch(pattern, { nocase: true });
  const namesOf = (step: Step) =>
    outputsOf(step).flatMap((name) => [name, ...Object.values(splitTableName(name))]);
  const matched = steps.filter((step) => namesOf(step).some((name) => isMatch(name)));
  if (matched.length > 0) return matched;
  throw new TarnError('usage', `The selector "${pattern}" matches no table.`, {
    hint: suggest(pattern, steps.flatMap(namesOf)),
  });
}

/** `depth` is the number written beside a `+`: empty for no limit, undefined where there is no `+`. */
function within(starts: readonly Step[], edges: Edges<Step>, depth: string | undefined): Step[] {
  const found = new Set<Step>();
  let level = starts;
  for (let left = depth === '' ? Infinity : Number(depth ?? 0); left > 0 && level.length > 0; left--) {
    level = [...new Set(level.flatMap(edges))].filter((step) => !found.has(step));
    for (const step of level) found.add(step);
  }
  return [...found];
}
