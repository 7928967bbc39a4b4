import { TarnError, type Problem } from '../../errors.ts';
import type { SourceStep, Step } from '../../plan/step.ts';
import { bucketInbox } from '../../sources/files/bucket-inbox.ts';
import { localInbox, stampOf, type Inbox, type InboxFile } from '../../sources/files/inbox.ts';
import { routeFiles, type Route, type Routing, type Unrouted } from '../../sources/files/routing.ts';
import type { Survey } from '../../sources/source.ts';
import { readsInbox } from '../../sources/source-config.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { statePath } from '../../workspace/state-directory.ts';

/** The stamp of each file that has stopped changing, by name. */
export type SettledFiles = ReadonlyMap<string, string>;

type Options = Pick<Survey, 'readOnly' | 'signal'>;

const MOST_WARNINGS = 20;

export function inboxOf(
  lakehouse: Lakehouse,
  { pipeline, inbox }: { pipeline: string; inbox?: string },
): Inbox {
  if (inbox === undefined) return localInbox(lakehouse.root, pipeline);
  return bucketInbox(inbox, async () => {
    const { location, layers = {} } = lakehouse.target.storage;
    const within = [location, ...Object.values(layers)].find((lake) => `${lake}/`.startsWith(`${inbox}/`));
    if (within === undefined) return lakehouse.storageAt(inbox);
    throw new TarnError(
      'invalid',
      `The inbox of ${pipeline}, ${inbox}, holds the lake's own files at ${within}.`,
      {
        hint: 'Give the inbox a prefix of its own.',
      },
    );
  });
}

export async function inboxFiles(inbox: Inbox): Promise<InboxFile[]> {
  return (await inbox.list()).files;
}

/** For whatever would put files in the inbox: Tarn only reads one that is in S3. */
export function requireLocalInbox({ name, inbox }: { name: string; inbox?: string }, hint: string): void {
  if (inbox === undefined) return;
  throw new TarnError('usage', `The inbox of ${name} is ${inbox}, which Tarn only reads.`, { hint });
}

export function routeInbox(
  root: string,
  { pipeline, routes }: { pipeline: string; routes: readonly Route[] },
  files: readonly InboxFile[],
  options: Options = {},
): Promise<Routing> {
  return routeFiles(files, routes, { ...options, cacheDirectory: statePath(root, 'routing', pipeline) });
}

function onlySettled(files: InboxFile[], settled: SettledFiles | undefined): InboxFile[] {
  return settled ? files.filter(({ name, stats }) => settled.get(name) === stampOf(stats)) : files;
}

/** Narrows the files that a source's `path` selects to those that it may load now. */
export function admission(
  lakehouse: Lakehouse,
  step: SourceStep,
  settled: SettledFiles | undefined,
  options: Options,
): Survey['admit'] {
  return async (selected) => {
    if (!step.config.files?.match) return onlySettled(selected, settled);
    // The whole inbox is routed, because the cache keeps only the verdicts that were asked for.
    const files = onlySettled(await inboxFiles(inboxOf(lakehouse, step)), settled);
    return (await routeInbox(lakehouse.root, step, files, options)).routed.get(step.name) ?? [];
  };
}

/** The files that no source takes, in each pipeline whose inbox these steps read. */
export async function findUnrouted(
  lakehouse: Lakehouse,
  steps: readonly Step[],
  settledIn: (pipeline: string) => SettledFiles | undefined,
  signal?: AbortSignal,
): Promise<Problem[]> {
  const readers = steps.flatMap((step) => (step.kind === 'source' && readsInbox(step.config) ? [step] : []));
  const problems: Problem[][] = [];
  for (const [pipeline, step] of new Map(readers.map((reader) => [reader.pipeline, reader]))) {
    const takesAll = step.routes.some(({ path }) => path.length === 0);
    if (takesAll && step.routes.every(({ match }) => match.length === 0)) continue;
    const inbox = inboxOf(lakehouse, step);
    const files = onlySettled(await inboxFiles(inbox), settledIn(pipeline));
    const { unrouted } = await routeInbox(lakehouse.root, step, files, { signal });
    problems.push(unrouted.map((each) => unroutedProblem(inbox, each)));
  }
  return problems.flat();
}

export function unroutedProblem({ address }: Inbox, { name, ...problem }: Unrouted): Problem {
  return { ...problem, file: `${address}/${name}` };
}

/** A folder of stray files must not bury the other warnings. */
export function abridgeUnrouted(problems: readonly Problem[]): Problem[] {
  if (problems.length <= MOST_WARNINGS) return [...problems];
  const shown = problems.slice(0, MOST_WARNINGS - 1);
  return [...shown, { message: `${problems.length - shown.length} more files are unrouted.` }];
}
