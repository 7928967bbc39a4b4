import { systemClock, type Clock } from '../clock.ts';
import { formatProblem, toFailure, type Problem } from '../errors.ts';
import { maintain } from '../run/maintain/maintain.ts';
import { liveClaims, lockPipelines } from '../run/pipeline-lock.ts';
import type { RunRequest } from '../run/prepare.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { readPipelineFile } from '../workspace/pipeline-file.ts';
import { cronTriggers } from './cron/cron-trigger.ts';
import { fileTriggers } from './files/file-trigger.ts';
import { readManifest } from './manifest.ts';
import { streamTriggers } from './streams/stream-trigger.ts';
import type { Switches } from './switches.ts';
import type { Firing, Moment, Trigger, TriggerKind } from './trigger.ts';

const TRIGGER_KINDS: readonly TriggerKind[] = [fileTriggers, cronTriggers, streamTriggers];

/** The wall clock is read this often, because a timer stands still while the computer sleeps. */
const TICK_MS = 1000;
/** A longer gap between two ticks means that the computer slept. */
const ASLEEP_MS = 60_000;

export interface SchedulerOptions {
  lakehouse: Lakehouse;
  switches: Switches;
  /** Executes a run that nobody is watching, and resolves when it has ended. */
  execute(request: RunRequest, signal: AbortSignal): Promise<unknown>;
  warn(problem: Problem): void;
  clock?: Clock;
}

/** Hosts the triggers of a workspace. Any number of processes may each have one. */
export class Scheduler {
  private readonly clock: Clock;
  private readonly stopping = new AbortController();
  private readonly rounds = new Map<string, Promise<void>>();
  private readonly loaded = new Map<string, { text: string; triggers: Trigger[] }>();
  private readonly faults = new Map<string, string>();
  private watching?: Promise<void>;
  private lastSeen = -Infinity;
  private awakeSince = 0;

  constructor(private readonly options: SchedulerOptions) {
    this.clock = options.clock ?? systemClock;
  }

  start(): void {
    this.watching ??= this.watch();
  }

  /** Cancels its runs, and waits for them. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.watching;
    await this.settled();
  }

  /** Starts a round for each pipeline that has something on, and is not in one. */
  async tick(): Promise<void> {
    this.now();
    for (const pipeline of await this.options.switches.pipelines()) {
      if (this.rounds.has(pipeline)) continue;
      const round = this.guarded(pipeline, async () => {
        // Each turn of a backlog is a whole round, so that the other triggers keep theirs.
        for (let hasMore = true; hasMore;) hasMore = await this.round(pipeline);
      });
      this.rounds.set(
        pipeline,
        round.finally(() => this.rounds.delete(pipeline)),
      );
    }
  }

  /** Resolves once the rounds now under way, with their runs, have ended. */
  async settled(): Promise<void> {
    await Promise.all(this.rounds.values());
  }

  private async watch(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      await this.guarded('', () => this.tick());
      await this.clock.sleep(TICK_MS - (this.clock.now() % TICK_MS), signal);
    }
  }

  /**
   * Fires what is due in the order of the file, so that a load comes before the models that read it, and none starves.
   * Nothing is taken while the pipeline is busy: what waits is thus still owed after a quit, and can still be paused.
   * Resolves to whether a trigger is due again at once.
   */
  private async round(pipeline: string): Promise<boolean> {
    const { root } = this.options.lakehouse;
    const { signal } = this.stopping;
    const isBusy = async () => signal.aborted || (await liveClaims(root, pipeline)).length > 0;
    const due: string[] = [];
    for (const trigger of await this.triggersOf(pipeline)) {
      const moment = await this.momentOf(pipeline, trigger);
      if (moment && (await trigger.isDue(moment))) due.push(trigger.name);
    }
    if (due.length === 0 || (await isBusy())) return false;

    // One process at a time holds a pipeline's round, which keeps that order between processes too.
    const unlock = await lockPipelines(root, [`${pipeline}.round`], 'the scheduler').catch(
      (error: unknown) => {
        if (toFailure(error).code !== 'conflict') throw error;
      },
    );
    if (!unlock) return false;
    try {
      let hasMore = false;
      for (const name of due) {
        if (await isBusy()) return false;
        const trigger = (await this.triggersOf(pipeline)).find((each) => each.name === name);
        const moment = trigger && (await this.momentOf(pipeline, trigger));
        const firing = moment && (await trigger.take(moment, signal));
        if (firing && (await this.fire(firing))) hasMore = true;
      }
      return hasMore;
    } finally {
      await unlock();
    }
  }

  private async fire(firing: Firing): Promise<boolean> {
    const { signal } = this.stopping;
    if (firing.kind === 'maintain') {
      const options = { signal, clock: this.clock, unattended: true };
      for (const { table, errors } of (await maintain(this.options.lakehouse, firing.request, options))
        .tables) {
        for (const error of errors)
          this.options.warn({ ...error, message: `Maintaining ${table} failed. ${error.message}` });
      }
      return false;
    }
    if (firing.kind !== 'run') {
      const { problems, hasMore } =
        firing.kind === 'work' ? await firing.work(this.clock, signal) : { ...firing, hasMore: false };
      for (const problem of problems) this.options.warn(problem);
      return hasMore;
    }
    try {
      await this.options.execute(firing.request, signal);
      return false;
    } finally {
      if (!signal.aborted) await firing.onEnd?.();
    }
  }

  private async triggersOf(pipeline: string): Promise<Trigger[]> {
    const { lakehouse } = this.options;
    const manifest = await readManifest(lakehouse.root, pipeline);
    if (!manifest) return [];
    const known = this.loaded.get(pipeline);
    if (known?.text === manifest.text) return known.triggers;
    // Noted first, so that a file with a mistake is read and reported once.
    this.loaded.set(pipeline, { text: manifest.text, triggers: [] });
    const file = readPipelineFile(manifest);
    const triggers = TRIGGER_KINDS.flatMap((kind) => kind(lakehouse, pipeline, file));
    this.loaded.set(pipeline, { text: manifest.text, triggers });
    return triggers;
  }

  /** Undefined for a trigger that is off. */
  private async momentOf(pipeline: string, { name, rule }: Trigger): Promise<Moment | undefined> {
    const { switches } = this.options;
    const state = await switches.read(pipeline, name);
    if (!state) return undefined;
    const now = this.now();
    if (state.rule !== rule) await switches.turnOn(pipeline, name, { since: now, rule });
    return { now, since: state.rule === rule ? state.since : now, awakeSince: this.awakeSince };
  }

  private now(): number {
    const now = this.clock.now();
    if (now - this.lastSeen > ASLEEP_MS) this.awakeSince = now;
    this.lastSeen = now;
    return now;
  }

  /** No fault ends the scheduler, and one that lasts is reported once. */
  private async guarded(subject: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
      this.faults.delete(subject);
    } catch (error) {
      const failure = toFailure(error);
      if (failure.code === 'cancelled' || this.faults.get(subject) === formatProblem(failure)) return;
      this.faults.set(subject, formatProblem(failure));
      const whose = subject ? `The schedules of ${subject}` : 'Schedules';
      this.options.warn({ ...failure, message: `${whose} cannot run. ${failure.message}` });
    }
  }
}
