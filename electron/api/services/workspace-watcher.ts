import { isDeepStrictEqual } from 'node:util';
import { pinTables } from '../../engine/query/pinned.ts';
import { listRuns } from '../../engine/run/record/run-log.ts';
import type { RunEvent, RunRecord } from '../../engine/run/record/run-record.ts';
import type { TableName } from '../../engine/table-name.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { isRemote } from '../../engine/workspace/storage-settings.ts';
import type { Listener } from '../events.ts';
import { serial } from '../serial.ts';
import { FileWatcher } from './file-watcher.ts';

const POLL_MS = 1000;
/** Requests to a bucket are paid for. */
const REMOTE_POLL_MS = 15_000;
const RUNS_WATCHED = 10;

/**
 * Turns commits and runs, whichever process makes them, into events. It polls, because file notifications
 * are unreliable on network and synced folders, and object stores have none.
 */
export class WorkspaceWatcher {
  private versions = new Map<TableName, string>();
  private runs = new Map<string, RunRecord>();
  private readonly ownRuns = new Set<string>();
  private readonly inTurn = serial();
  private readonly files: FileWatcher;
  private timer?: NodeJS.Timeout;
  private stopped = false;
  private readonly remote: boolean;
  private remoteCheck = { due: 0, running: false };

  constructor(
    private readonly lakehouse: Lakehouse,
    private readonly emit: Listener,
  ) {
    this.files = new FileWatcher(lakehouse.root, emit);
    this.remote = isRemote(lakehouse.target.storage);
  }

  /** Notes the present state, from which changes count. */
  async start(): Promise<void> {
    await Promise.all([this.check(() => {}), this.files.start()]);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.files.stop();
    await this.check();
  }

  /** Passes on an event from a run of this process, which then needs no polling. */
  report(event: RunEvent): void {
    if (event.type === 'run-started') this.ownRuns.add(event.run.id);
    const seen = event.type === 'run-started' && this.runs.has(event.run.id);
    if (!seen) this.emit(event);
    if (event.type === 'step-changed' && event.step.status === 'built') {
      this.remoteCheck.due = 0;
      this.schedule(0);
    }
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer);
    if (!this.stopped) this.timer = setTimeout(() => void this.check(), delay).unref();
  }

  private check(emit = this.emit): Promise<void> {
    return this.inTurn(async () => {
      const began = performance.now();
      // A folder that cannot be read now is tried again; calls that need it report the cause.
      if (!this.stopped) {
        await Promise.allSettled([
          this.remote ? this.startRemoteCheck(emit) : this.checkTables(emit),
          this.checkRuns(emit),
        ]);
      }
      // A large or distant lake is polled less often, so that watching takes a tenth of the time at most.
      this.schedule(Math.max(POLL_MS, Math.min(10 * (performance.now() - began), 10 * POLL_MS)));
    });
  }

  /** Nothing waits for it: a store that does not answer must not keep the workspace from opening or closing. */
  private async startRemoteCheck(emit: Listener): Promise<void> {
    if (this.remoteCheck.running || performance.now() < this.remoteCheck.due) return;
    this.remoteCheck = { due: performance.now() + REMOTE_POLL_MS, running: true };
    void this.checkTables((event) => this.stopped || emit(event))
      .catch(() => {})
      .finally(() => (this.remoteCheck.running = false));
  }

  private async checkTables(emit: Listener): Promise<void> {
    const before = this.versions;
    const after = new Map<TableName, string>();
    for (const name of await this.lakehouse.lake.tables()) after.set(name, await this.versionOf(name));
    this.versions = after;
    const names = new Set([...before.keys(), ...after.keys()]);
    const tables = [...names].filter((name) => before.get(name) !== after.get(name));
    if (tables.length > 0) emit({ type: 'tables-changed', tables });
  }

  private async versionOf(name: TableName): Promise<string> {
    try {
      // A view changes with the tables behind it. The id tells a table that was removed and built again.
      const pinned = await pinTables(this.lakehouse.lake, [name]);
      return JSON.stringify([...pinned.values()].map(({ id, version }) => [id, version]));
    } catch {
      return 'unreadable';
    }
  }

  private async checkRuns(emit: Listener): Promise<void> {
    const before = this.runs;
    const listed = await listRuns(this.lakehouse.root, RUNS_WATCHED);
    const others = listed.filter(({ id }) => !this.ownRuns.has(id)).toReversed();
    this.runs = new Map(others.map((run) => [run.id, run]));
    for (const run of others) eventsBetween(before.get(run.id), run).forEach((event) => emit(event));
  }
}

function eventsBetween(before: RunRecord | undefined, run: RunRecord): RunEvent[] {
  if (before && before.status !== 'running') return [];
  const events: RunEvent[] = before
    ? run.steps
        .filter((step, index) => !isDeepStrictEqual(step, before.steps[index]))
        .map((step) => ({ type: 'step-changed', runId: run.id, step }))
    : [{ type: 'run-started', run: { ...run, status: 'running' } }];
  return run.status === 'running' ? events : [...events, { type: 'run-finished', run }];
}
