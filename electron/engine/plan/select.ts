import picomatch from 'picomatch';
import { TarnError } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { splitTableName, type TableName } from '../table-name.ts';
import type { Edges } from './graph.ts';
import { outputsOf, type PlannedTest, type Step } from './step.ts';

const SELECTOR = /^(?:(?<up>\d*)\+)?(?:(?<method>[\w.]+):)?(?<pattern>[^+]+)(?:\+(?<down>\d*))?$/;

/** A step, or when tests are picked, one test of it. */
interface Node {
  step: Step;
  test?: PlannedTest;
}

/** What each method's pattern is matched against. */
const METHODS = new Map<string, (node: Node) => string[]>([
  [
    '',
    ({ step, test }) => [
      ...outputsOf(step).flatMap(namesOf),
      ...(step.knownAs ?? []),
      ...(test ? [test.name] : []),
    ],
  ],
  ['tag', ({ step, test }) => [...step.tags, ...(test?.config.tags ?? [])]],
  ['path', ({ step, test }) => [step.file, test?.template?.file ?? ''].flatMap(pathsOf)],
  ['source', ({ step }) => (step.kind === 'source' ? sourceNames(step) : dbtSourceNames(step))],
]);

/**
 * Picks steps by dbt's selectors: `a`, `+a` with its ancestors, `a+` with its descendants, `2+a` to a depth.
 * A space unites, a comma intersects and `!a` excludes. Names are matched among `candidates`; `+` may lead beyond them.
 */
export function selectSteps(
  steps: readonly Step[],
  candidates: readonly Step[],
  selectors: readonly string[],
): Set<Step> {
  const nodes = steps.map((step) => ({ step }));
  const named = nodes.filter(({ step }) => candidates.includes(step));
  return new Set(select(nodes, named, selectors).map(({ step }) => step));
}

/** The steps, each with only those tests that the selectors pick: by its table, or by its own name, tags or file. */
export function selectTests(steps: readonly Step[], selectors: readonly string[]): Step[] {
  const nodes = steps.flatMap((step): Node[] => [{ step }, ...step.tests.map((test) => ({ step, test }))]);
  const picked = new Set(select(nodes, nodes, selectors).map(({ test }) => test));
  return steps.map((step) => ({ ...step, tests: step.tests.filter((test) => picked.has(test)) }));
}

function select(nodes: readonly Node[], candidates: readonly Node[], selectors: readonly string[]): Node[] {
  const writersOf = indexBy(nodes, outputsOf);
  const readersOf = indexBy(nodes, (step) => step.inputs);
  const parents: Edges<Node> = ({ step }) => step.inputs.flatMap((input) => writersOf.get(input) ?? []);
  const children: Edges<Node> = ({ step }) => outputsOf(step).flatMap((table) => readersOf.get(table) ?? []);

  function resolve(selector: string, mayBeEmpty: boolean): Node[] {
    const { up, method = '', pattern, down } = SELECTOR.exec(selector)?.groups ?? {};
    const valuesOf = METHODS.get(method || (pattern?.includes('/') ? 'path' : ''));
    if (!pattern || !valuesOf) {
      throw new TarnError('usage', `"${selector}" is not a selector.`, {
        hint: 'Write a, +a, a+ or +a+, where a is a name, or starts with tag:, path: or source:.',
      });
    }
    const isMatch = picomatch(pattern.replace(/^\.\/|(?<=.)\/$/g, ''), { nocase: true });
    const matched = candidates.filter((node) => valuesOf(node).some((value) => isMatch(value)));
    // A tag may be excluded before anything has it, but a name that matches nothing is a slip.
    if (matched.length === 0 && !(mayBeEmpty && method === 'tag')) {
      throw new TarnError('usage', `The selector "${method && `${method}:`}${pattern}" matches no table.`, {
        hint: suggest(pattern, candidates.flatMap(valuesOf)),
      });
    }
    return [...matched, ...within(matched, parents, up), ...within(matched, children, down)];
  }
  const intersect = (term: string, mayBeEmpty: boolean) =>
    term
      .split(',')
      .map((selector) => resolve(selector, mayBeEmpty))
      .reduce((kept, others) => kept.filter((node) => others.includes(node)));

  const terms = selectors.flatMap((selector) => selector.split(/\s+/)).filter(Boolean);
  const [wanted, unwanted] = [
    terms.filter((term) => term[0] !== '!'),
    terms.filter((term) => term[0] === '!'),
  ];
  const excluded = new Set(unwanted.flatMap((term) => intersect(term.slice(1), true)));
  const included =
    wanted.length === 0 && unwanted.length > 0
      ? candidates
      : wanted.flatMap((term) => intersect(term, false));
  return included.filter((node) => !excluded.has(node));
}

function indexBy(nodes: readonly Node[], tablesOf: (step: Step) => TableName[]): Map<TableName, Node[]> {
  const index = new Map<TableName, Node[]>();
  for (const node of nodes) {
    for (const table of tablesOf(node.step)) index.set(table, [...(index.get(table) ?? []), node]);
  }
  return index;
}

/** A table goes by its name, with or without its schema, and by its schema. */
function namesOf(table: TableName): string[] {
  return [table, ...Object.values(splitTableName(table))];
}

function dbtSourceNames({ name, knownAs: [source] = [] }: Step): string[] {
  return source && name.startsWith('source_') ? [source, source.replace(/\..*/, '')] : [];
}

function sourceNames({ name, pipeline }: Step): string[] {
  return [...namesOf(name), pipeline, `${pipeline}.${splitTableName(name).table}`];
}

/** A file and the folders above it, from the workspace and from its pipeline's folder. */
function pathsOf(file: string): string[] {
  return [file, file.replace(/^pipelines\/[^/]+\//, '')].flatMap((path) => {
    const parts = path.split('/').filter(Boolean);
    return parts.map((_, index) => parts.slice(0, index + 1).join('/'));
  });
}

/** `depth` is the number written beside a `+`: empty for no limit, undefined where there is no `+`. */
function within(starts: readonly Node[], edges: Edges<Node>, depth: string | undefined): Node[] {
  const found = new Set<Node>();
  let level = starts;
  for (let left = depth === '' ? Infinity : Number(depth ?? 0); left > 0 && level.length > 0; left--) {
    level = [...new Set(level.flatMap(edges))].filter((node) => !found.has(node));
    for (const node of level) found.add(node);
  }
  return [...found];
}
