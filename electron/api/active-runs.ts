import { cancelled, TarnError, toFailure } from '../engine/errors.ts';
import { runPipelines } from '../engine/run/run.ts';
import type { RunEvent, RunRecord } from '../engine/run/run-record.ts';
import type { Lakehouse } from '../engine/workspace/lakehouse.ts';

interface ActiveRun {
  controller: AbortController;
  /** Known once the run has started. */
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
  start(request: Parameters<typeof runPipelines>[1], signal: AbortSignal): Promise<RunRecord> {
    const run: ActiveRun = { controller: new AbortController() };
    const abort = () => run.controller.abort(cancelled());
    signal.addEventListener('abort', abort);

    return new Promise((resolve, reject) => {
      const onEvent = (live: RunEvent) => {
        // The runner goes on changing its record, and transports send later.
        const event = structuredClone(live);
        if (event.type === 'run-started') {
          signal.removeEventListener('abort', abort);
          run.record = event.run;
          resolve(event.run);
        }
        this.emit(event);
      };
      const ended = runPipelines(this.lakehouse, request, { signal: run.controller.signal, onEvent })
        .catch((error: unknown) => (run.record ? this.reportCrash(run.record, error) : reject(error)))
        .finally(() => this.active.delete(run));
      this.active.set(run, ended);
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
