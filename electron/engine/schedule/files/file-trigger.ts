import { abridgeUnrouted, inboxOf, unroutedProblem } from '../../run/source/inbox-state.ts';
import type { Inbox } from '../../sources/files/inbox.ts';
import { routesOf, type Route } from '../../sources/files/routing.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { ON_FILE } from '../../workspace/on-file.ts';
import type { Source } from '../../workspace/pipeline-file.ts';
import { ArrivalLedger, type Arrivals } from './arrival-ledger.ts';
import { backlogOf } from './backlog.ts';
import { InboxWatch, type SettledFile } from './inbox-watch.ts';
import type { Firing, Moment, Trigger, TriggerKind } from '../trigger.ts';

/** How long a settled file waits for the rest of its burst. A file that never stops growing must not hold it for ever. */
const BURST_MS = 15_000;
/** A run that was cut off is taken up again, but not without end: it may be what ends the process. */
const MOST_STARTS = 3;
const MOST_NAMED = 100;

export const fileTriggers: TriggerKind = (lakehouse, pipeline, { orchestration, sources, inbox }) =>
  orchestration?.onFile
    ? [
        new FileTrigger(
          lakehouse,
          pipeline,
          inboxOf(lakehouse, { pipeline, inbox }),
          sources,
          orchestration.onFile.settle,
        ),
      ]
    : [];

class FileTrigger implements Trigger {
  readonly name = ON_FILE;
  readonly rule = ON_FILE;
  private readonly routes: Route[];
  private readonly watch: InboxWatch;
  private readonly ledger: ArrivalLedger;

  constructor(
    private readonly lakehouse: Lakehouse,
    private readonly pipeline: string,
    private readonly inbox: Inbox,
    sources: readonly Source[],
    settle: number,
  ) {
    const { root, target } = lakehouse;
    const settings = JSON.stringify(sources.map(({ name, config }) => [name, config.files, config.keep]));
    this.routes = routesOf(sources);
    this.watch = new InboxWatch(inbox, settle);
    this.ledger = new ArrivalLedger(root, pipeline, target.name, settings);
  }

  async isDue(moment: Moment): Promise<boolean> {
    return (await this.due(moment)) !== undefined;
  }

  async take(moment: Moment, signal: AbortSignal): Promise<Firing | undefined> {
    const due = await this.due(moment);
    if (!due) return undefined;
    const { pipeline, routes } = this;
    const { waiting, unrouted } = await backlogOf(this.lakehouse, { pipeline, routes }, due.settled, signal);
    const isNew = ({ name }: { name: string }) => due.landed.has(name);
    const arrived = waiting.filter(isNew);
    const { unfinished } = due;
    const fed = new Set([...(unfinished?.sources ?? []), ...arrived.map(({ source }) => source)]);
    const sources = routes.map(({ source }) => source).filter((source) => fed.has(source));
    const settled = new Map(due.settled.map(({ name, stamp }) => [name, stamp]));
    // A file keeps its turn while this process, having just started, has yet to see it settle.
    const seen = due.isChanging ? new Map([...due.seen, ...settled]) : settled;

    if (sources.length === 0) {
      await this.ledger.write({ seen });
      const strays = unrouted.filter(isNew).map((each) => unroutedProblem(this.inbox, each));
      return { kind: 'notice', problems: abridgeUnrouted(strays) };
    }
    const files = [...new Set([...(unfinished?.files ?? []), ...arrived.map(({ name }) => name)])].sort();
    await this.ledger.write({ seen, unfinished: { files, sources, starts: (unfinished?.starts ?? 0) + 1 } });
    const trigger = { kind: 'file', files: files.slice(0, MOST_NAMED), count: files.length } as const;
    return {
      kind: 'run',
      request: { pipeline, select: sources.map((source) => `${source}+`), trigger, settled },
      onEnd: () => this.ledger.write({ seen }),
    };
  }

  private async due({ now, since }: Moment) {
    const [{ settled, isChanging }, arrivals] = await Promise.all([this.watch.look(now), this.ledger.read()]);
    const { seen } = arrivals;
    const landed = settled.filter((file) => seen.get(file.name) !== file.stamp && !isOwnSample(file, since));
    const unfinished = resumable(arrivals);
    const causes = unfinished ? settled : landed;
    const isReady = isChanging
      ? causes.some(({ waited }) => waited >= BURST_MS)
      : landed.length > 0 || unfinished !== undefined;
    if (!isReady) return undefined;
    return { settled, isChanging, seen, unfinished, landed: new Set(landed.map(({ name }) => name)) };
  }
}

function resumable({ unfinished }: Arrivals): Arrivals['unfinished'] {
  return unfinished && unfinished.starts < MOST_STARTS ? unfinished : undefined;
}

/** The samples that a workspace is made with did not land. A run for them would be in the way of the user's first. */
function isOwnSample({ name, stats, download }: SettledFile, madeAt: number): boolean {
  return !download && name.startsWith('sample/') && stats.mtimeMs <= madeAt;
}
