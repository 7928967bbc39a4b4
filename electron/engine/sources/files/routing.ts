import type { Problem } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import { readsInbox, type SourceConfig } from '../source-config.ts';
import { ContentCache, withoutAccents, type Verdict } from './content-cache.ts';
import { matcher, type InboxFile } from './inbox.ts';
import type { MatchRule } from './match-config.ts';

/** What one source asks of its pipeline's inbox. */
export interface Route {
  source: TableName;
  path: string[];
  match: MatchRule[];
}

export interface Unrouted extends Problem {
  /** Relative to the inbox. */
  name: string;
}

export interface Routing {
  routed: Map<TableName, InboxFile[]>;
  unrouted: Unrouted[];
}

export interface RoutingOptions {
  /** Shared by the sources of a pipeline. */
  cacheDirectory: string;
  readOnly?: boolean;
  signal?: AbortSignal;
}

type Claimant = Awaited<ReturnType<typeof compile>>;

export function routesOf(sources: readonly { name: TableName; config: SourceConfig }[]): Route[] {
  return sources
    .filter(({ config }) => readsInbox(config))
    .map(({ name, config: { files } }) => ({
      source: name,
      path: [files?.path ?? []].flat(),
      match: files?.match ?? [],
    }));
}

/** A source without rules takes all that its `path` selects. Of those with rules, at most one takes a file. */
export async function routeFiles(
  files: readonly InboxFile[],
  routes: readonly Route[],
  { cacheDirectory, readOnly, signal }: RoutingOptions,
): Promise<Routing> {
  const claimants = await Promise.all(routes.map(compile));
  const phrases = routes.flatMap(({ match }) => match.flatMap(({ content }) => content ?? []));
  const cache = await ContentCache.open(cacheDirectory, phrases, signal);
  const routing: Routing = { routed: new Map(routes.map(({ source }) => [source, []])), unrouted: [] };
  for (const file of files) {
    const { name } = file;
    const candidates = claimants.filter(({ selects }) => selects(name));
    const { winners, fault } = await bestClaims(file, candidates, cache);
    const isTie = winners.length > 1;
    const takers = [...candidates.filter(({ rules }) => rules.length === 0), ...(isTie ? [] : winners)];
    for (const { source } of takers) routing.routed.get(source)?.push(file);
    if (isTie) routing.unrouted.push(contested(name, winners));
    else if (
      takers.length === 0 &&
      (candidates.length > 0 || !claimants.some(({ excludes }) => excludes(name)))
    )
      routing.unrouted.push(unclaimed(name, fault));
  }
  if (!readOnly) await cache.save();
  return routing;
}

async function compile({ source, path, match }: Route) {
  const exclusions = path.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const rules = match.map(async ({ name, content }) => ({
    content,
    fits: await matcher(name === undefined ? [] : [withoutAccents(name)]),
  }));
  return {
    source,
    selects: await matcher(path),
    excludes: exclusions.length > 0 ? await matcher(exclusions) : () => false,
    rules: await Promise.all(rules),
  };
}

/** Those whose rule fits at the first rank where any does. The file is opened only if it comes to that. */
async function bestClaims(file: InboxFile, candidates: readonly Claimant[], cache: ContentCache) {
  const name = withoutAccents(file.name).normalize('NFC');
  const ranks = Math.max(0, ...candidates.map(({ rules }) => rules.length));
  const winners: Claimant[] = [];
  let verdict: Verdict | undefined;
  for (let rank = 0; rank < ranks && winners.length === 0; rank++) {
    for (const candidate of candidates) {
      const rule = candidate.rules[rank];
      if (!rule?.fits(name)) continue;
      if (rule.content !== undefined) verdict ??= await cache.verdict(file);
      if (rule.content === undefined || verdict?.found.includes(rule.content)) winners.push(candidate);
    }
  }
  return { winners, fault: verdict?.fault };
}

function contested(name: string, rivals: readonly Claimant[]): Unrouted {
  return {
    name,
    message: `Unrouted: ${rivals.map(({ source }) => source).join(' and ')} claim it at the same rank.`,
    hint: 'Rename the file, or narrow or reorder the rules under files.match.',
  };
}

function unclaimed(name: string, fault: string | undefined): Unrouted {
  return {
    name,
    message: `Unrouted: no source takes this file.${fault ? ` Its content could not be searched. ${fault}` : ''}`,
    hint: "Rename or remove it, or add it to a source's files.path or files.match.",
  };
}
