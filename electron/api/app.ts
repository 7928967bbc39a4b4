import { access } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { cancelled, formatProblem, TarnError, toFailure } from '../engine/errors.ts';
import { Scheduler } from '../engine/schedule/scheduler.ts';
import { Switches } from '../engine/schedule/switches.ts';
import { chooseTarget } from '../engine/workspace/active-target.ts';
import { isDbtProject } from '../engine/workspace/dbt/project-file.ts';
import { openLakehouse, type Lakehouse } from '../engine/workspace/lakehouse.ts';
import { SETTINGS_FILE } from '../engine/workspace/settings.ts';
import type { ApiEvent, Listener } from './events.ts';
import type { Host } from './host.ts';
import { SecretStore } from './secret-store.ts';
import { serial } from './serial.ts';
import { ActiveRuns } from './services/active-runs.ts';
import { LiveLimits, mayChangeLimits } from './services/live-limits.ts';
import { WorkspaceWatcher } from './services/workspace-watcher.ts';
import { userFolders, type UserFolders } from './user-folders.ts';
import { UserSettings } from './user-settings.ts';

interface OpenWorkspace {
  lakehouse: Lakehouse;
  runs: ActiveRuns;
  scheduler: Scheduler;
  switches: Switches;
  secretStore: SecretStore;
  limits: LiveLimits;
  watcher: WorkspaceWatcher;
  /** For each call at work on it, the function that cancels the call and waits for it. */
  calls: Set<() => Promise<unknown>>;
  services: Map<ServiceFactory<Service>, Service>;
}

/** Something that lives as long as the open workspace does, such as its query results. */
export interface Service {
  close(): void | Promise<void>;
}

export type ServiceFactory<T extends Service> = (lakehouse: Lakehouse, app: App) => T;

/** The state behind the API: one open workspace, its runs, and the user's settings. */
export class App {
  readonly settings: UserSettings;
  private current?: OpenWorkspace;
  private closed = false;
  private readonly listeners = new Set<Listener>();
  private readonly inTurn = serial();

  constructor(
    readonly shell: 'desktop' | 'browser',
    readonly folders: UserFolders = userFolders(),
    readonly host?: Host,
  ) {
    this.settings = new UserSettings(folders.config);
  }

  /** The open workspace's folder, if one is open. */
  get root(): string | undefined {
    return this.current?.lakehouse.root;
  }

  /** Whether this process is executing a run. */
  get running(): boolean {
    return this.current?.runs.idle === false;
  }

  lakehouse(): Lakehouse {
    return this.requireOpen().lakehouse;
  }

  runs(): ActiveRuns {
    return this.requireOpen().runs;
  }

  switches(): Switches {
    return this.requireOpen().switches;
  }

  secretStore(): SecretStore {
    return this.requireOpen().secretStore;
  }

  /** Puts the limits in tarn.yml into effect, if they have changed. */
  async refreshLimits(): Promise<void> {
    await this.current?.limits.refresh();
  }

  /** Has the open workspace cancel this call, and wait for it, before it closes. */
  tieToWorkspace(controller: AbortController, ended: Promise<unknown>): void {
    const calls = this.current?.calls;
    const stop = () => {
      controller.abort(cancelled());
      return ended;
    };
    calls?.add(stop);
    void ended.then(() => calls?.delete(stop));
  }

  /** The open workspace's one instance from this factory, made on first use. */
  service<T extends Service>(factory: ServiceFactory<T>): T {
    const { lakehouse, services } = this.requireOpen();
    if (!services.has(factory)) services.set(factory, factory(lakehouse, this));
    return services.get(factory) as T;
  }

  subscribe(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: ApiEvent): void {
    for (const listener of this.listeners) listener(event);
    // A mistake in tarn.yml leaves the limits as they were, and is reported by whatever reads the file next.
    if (mayChangeLimits(event)) this.refreshLimits().catch(() => {});
  }

  /** Opens the folder that the user named; else the current one, or else the last used, if there is one. */
  async launch(named: string | undefined): Promise<void> {
    if (named !== undefined) return this.openWorkspace(resolve(named));
    if (await isWorkspace(process.cwd())) return this.openWorkspace(process.cwd());
    const [last] = await this.recentWorkspaces();
    // The user did not ask for this one, so its faults must not keep them from the first screen.
    if (last) await this.openWorkspace(last).catch(warn(`Could not reopen ${last}`));
  }

  /** If the folder cannot be opened, the present workspace stays open. `again` puts new storage into effect. */
  openWorkspace(root: string, { again = false } = {}): Promise<void> {
    return this.inTurn(async () => {
      if (this.closed) throw cancelled();
      if (root === this.root && !again) return;
      const left = this.root;
      await this.open(root);
      if (left !== undefined && left !== this.root) chooseTarget(left, undefined);
    });
  }

  /** Opens the workspace again on another target, `null` being the default. If that fails, it goes back. */
  switchTarget(name: string | null): Promise<void> {
    return this.inTurn(async () => {
      const { root } = this.lakehouse();
      // First, so that no schedule can pair one target's params with the other's lake.
      await this.release();
      const before = chooseTarget(root, name);
      try {
        await this.open(root);
      } catch (error) {
        chooseTarget(root, before);
        await this.open(root).catch(() => {
          chooseTarget(root, undefined);
          this.emit({ type: 'workspace-changed' });
        });
        throw error;
      }
    });
  }

  closeWorkspace(): Promise<void> {
    return this.inTurn(async () => {
      const { root } = this;
      if (root === undefined) return;
      await this.release();
      chooseTarget(root, undefined);
      this.emit({ type: 'workspace-changed' });
    });
  }

  /** Newest first, without those that have been moved or deleted. */
  async recentWorkspaces(): Promise<string[]> {
    const { recent } = await this.settings.read();
    const present = await Promise.all(recent.map(isWorkspace));
    return recent.filter((_, index) => present[index]);
  }

  /** Cancels active runs and calls, and waits for them. */
  close(): Promise<void> {
    this.closed = true;
    return this.inTurn(() => this.release());
  }

  private async open(root: string): Promise<void> {
    const secretStore = new SecretStore(root, this.folders.config, this.host?.keychain);
    const lakehouse = await openLakehouse(root, secretStore.secrets);
    await secretStore.load();
    const watcher = new WorkspaceWatcher(lakehouse, (event) => this.emit(event));
    await this.release();
    await watcher.start();
    await this.settings.addRecent(lakehouse.root).catch(warn('Could not save the recent workspaces'));
    const switches = new Switches(lakehouse.root, this.folders.config, lakehouse.target.name);
    const runs = new ActiveRuns(lakehouse, (event) => watcher.report(event));
    const scheduler = new Scheduler({
      lakehouse,
      switches,
      execute: (request, signal) => runs.execute(request, signal),
      warn: (problem) => console.warn(formatProblem(problem)),
    });
    this.current = {
      scheduler,
      switches,
      lakehouse,
      watcher,
      secretStore,
      services: new Map(),
      calls: new Set(),
      runs,
      limits: new LiveLimits(lakehouse, runs),
    };
    scheduler.start();
    this.emit({ type: 'workspace-changed' });
  }

  private async release(): Promise<void> {
    const open = this.current;
    if (!open) return;
    this.current = undefined;
    await Promise.all([
      open.scheduler.stop(),
      open.runs.cancelAll(),
      ...Array.from(open.calls, (stop) => stop()),
    ]);
    await open.watcher.stop();
    await open.limits.close();
    for (const service of open.services.values()) await service.close();
    open.lakehouse.close();
  }

  private requireOpen(): OpenWorkspace {
    if (this.current) return this.current;
    throw new TarnError('usage', 'No workspace is open.', { hint: 'Open or create one first.' });
  }
}

export function isWorkspace(root: string): Promise<boolean> {
  return access(join(root, SETTINGS_FILE)).then(
    () => true,
    () => isDbtProject(root).catch(() => false),
  );
}

function warn(what: string) {
  return (error: unknown) => console.warn(`${what}: ${formatProblem(toFailure(error))}`);
}
