import { cancelled, TarnError, toFailure } from '../../engine/errors.ts';
import type { RunRequest } from '../../engine/run/prepare.ts';
import type { RunEvent, RunRecord } from '../../engine/run/record/run-record.ts';
import { runPipelines, type RunOptions } from '../../engine/run/run.ts';
import { backfill, type BackfillRequest } from '../../engine/schedule/backfill.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';

type Work = (options: RunOptions) => Promise<unknown>;

interface ActiveRun {
  controller: AbortController;
  /** Known once the run has started. A backfill has one after another. */
  record?: RunRecord;
}

/** The runs that this process is executing. They outlive the calls that start them. */
export class ActiveRuns {
  private readonly active = new Map<ActiveRun, Promise<unknown>>();

  constructor(
    private readonly lakehouse: Lakehouse,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  get idle(): boolean {
    return this.active.size === 0;
  }

  /** Resolves as the run starts, and rejects if it cannot. `signal` has effect only until then. */
  start(request: RunRequest, signal: AbortSignal): Promise<RunRecord> {
    return this.untilStarted((options) => runPipelines(this.lakehouse, request, options), signal);
  }

  /** As `start`, for the run of the first date. Cancelling any of its runs ends the backfill. */
  startBackfill(request: BackfillRequest, signal: AbortSignal): Promise<RunRecord> {
    return this.untilStarted((options) => backfill(this.lakehouse, request, options), signal);
  }

  /** For the scheduler. Resolves once the run has ended. */
  execute(request: RunRequest, signal: AbortSignal): Promise<void> {
    return this.track(
      (options) => runPipelines(this.lakehouse, request, { ...options, unattended: true }),
      signal,
    );
  }

  /** Waits for its turn, and resolves to the record of the run once it has ended. */
  complete(request: RunRequest, signal: AbortSignal): Promise<RunRecord> {
    return new Promise((resolve, reject) => {
      const work: Work = (options) =>
        runPipelines(this.lakehouse, request, { ...options, unattended: true }).then(resolve);
      this.track(work, signal).then(() => reject(new TarnError('internal', 'The run broke off.')), reject);
    });
  }

  /** Resolves once the run has stopped, to whether it was one of these. */
  async cancel(id: string): Promise<boolean> {
    return (await this.stop((run) => run.record?.id === id)) > 0;
  }

  async cancelAll(): Promise<void> {
    await this.stop(() => true);
  }

  requireIdle(action: string): void {
    if (this.idle) return;
    throw new TarnError('conflict', `Cannot ${action} during a run.`, {
      hint: 'Wait for the run to finish, or cancel it.',
    });
  }

  private untilStarted(work: Work, signal: AbortSignal): Promise<RunRecord> {
    const caller = new AbortController();
    const abort = () => caller.abort();
    signal.addEventListener('abort', abort);
    return new Promise((resolve, reject) => {
      const onStart = (run: RunRecord) => {
        signal.removeEventListener('abort', abort);
        resolve(run);
      };
      this.track(work, caller.signal, onStart).catch(reject);
    });
  }

  /** Rejects only for a failure that no run's record tells of. */
  private track(work: Work, signal: AbortSignal, onStart?: (run: RunRecord) => void): Promise<void> {
    const run: ActiveRun = { controller: new AbortController() };
    const abort = () => run.controller.abort(cancelled());
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    let unfinished: RunRecord | undefined;
    const onEvent = (live: RunEvent) => {
      // The runner goes on changing its record, and transports send later.
      const event = structuredClone(live);
      if (event.type === 'run-finished') unfinished = undefined;
      if (event.type === 'run-started') {
        unfinished = run.record = event.run;
        onStart?.(event.run);
      }
      this.emit(event);
    };
    const ended = (async () => {
      try {
        await work({ signal: run.controller.signal, onEvent });
      } catch (error) {
        if (!unfinished) throw error;
        this.reportCrash(unfinished, error);
      } finally {
        signal.removeEventListener('abort', abort);
        this.active.delete(run);
      }
    })();
    this.active.set(run, Promise.allSettled([ended]));
    return ended;
  }

  private async stop(matches: (run: ActiveRun) => boolean): Promise<number> {
    const chosen = [...this.active].filter(([run]) => matches(run));
    for (const [run] of chosen) run.controller.abort(cancelled());
    await Promise.all(chosen.map(([, ended]) => ended));
    return chosen.length;
  }

  /** The runner itself broke, on a full disk for example. Windows must not show the run as going on. */
  private reportCrash(started: RunRecord, cause: unknown): void {
    const error = toFailure(cause);
    const steps = started.steps.map((step) => ({ ...step, status: 'failed' as const, error }));
    const ms = Date.now() - Date.parse(started.startedAt);
    this.emit({ type: 'run-finished', run: { ...started, status: 'failed', ms, steps } });
  }
}
