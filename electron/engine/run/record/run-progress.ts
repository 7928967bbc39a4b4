import type { Failure, Problem } from '../../errors.ts';
import { placementOf, type Step } from '../../plan/step.ts';
import { redactData, type Secrets } from '../../secrets.ts';
import type { TableName } from '../../table-name.ts';
import { abridgeUnrouted } from '../source/inbox-state.ts';
import type { RunLog } from './run-log.ts';
import {
  WAITING_STEP,
  type RunEvent,
  type RunRecord,
  type RunStatus,
  type StepRecord,
} from './run-record.ts';
import { maskParams, withSecretParams } from './secret-params.ts';
import { extendLog } from './step-log.ts';

/** The record of a run under way. Every change reaches the listener at once, and the log soon after. */
export class RunProgress {
  readonly startedAt = new Date();
  private readonly steps: Map<TableName, StepRecord>;
  private readonly secrets: Secrets;
  private status: RunStatus = 'running';
  private endedAt: Date | undefined;
  private notes: Pick<RunRecord, 'error' | 'warnings' | 'unrouted'> = {};

  constructor(
    private readonly log: RunLog,
    private readonly request: Omit<RunRecord, 'id' | 'status' | 'startedAt' | 'ms' | 'steps'>,
    steps: readonly Step[],
    secrets: Secrets,
    private readonly onEvent: (event: RunEvent) => void = () => undefined,
  ) {
    this.secrets = withSecretParams(secrets, request.params);
    this.request = { ...request, params: maskParams(request.params, this.secrets) };
    this.steps = new Map(
      steps.map((step) => [
        step.name,
        { name: step.name, pipeline: step.pipeline, ...placementOf(step), ...WAITING_STEP },
      ]),
    );
  }

  get runId(): string {
    return this.log.id;
  }

  async start(): Promise<void> {
    await this.log.save(this.record());
    this.onEvent({ type: 'run-started', run: this.record() });
  }

  update(name: TableName, change: Partial<StepRecord>): void {
    const earlier = this.steps.get(name);
    if (!earlier) return;
    const update = redactData(change, this.secrets);
    const step = { ...earlier, ...update, log: extendLog(earlier, update) };
    this.steps.set(name, step);
    this.log.saveSoon(() => this.record());
    this.onEvent({ type: 'step-changed', runId: this.runId, step });
  }

  /** A cancel that came too late to stop any step leaves the run a success. */
  async finish(wasCancelled: boolean): Promise<void> {
    const statuses = new Set([...this.steps.values()].map((step) => step.status));
    const isCutShort = wasCancelled && statuses.has('skipped');
    this.status = statuses.has('failed') ? 'failed' : isCutShort ? 'cancelled' : 'success';
    this.endedAt = new Date();
    await this.log.save(this.record());
  }

  /** Records a run that could not start. It holds no lock, so it is never saved as running. */
  async refuse(error: Failure): Promise<void> {
    this.onEvent({ type: 'run-started', run: this.record() });
    this.notes = { error: redactData(error, this.secrets) };
    this.status = 'failed';
    this.endedAt = new Date();
    await this.log.save(this.record());
  }

  async warn(warnings: Problem[]): Promise<void> {
    if (warnings.length === 0) return;
    this.notes = {
      ...this.notes,
      warnings: [...(this.notes.warnings ?? []), ...redactData(warnings, this.secrets)],
    };
    await this.log.save(this.record());
  }

  async listUnrouted(problems: Problem[]): Promise<void> {
    if (problems.length === 0) return;
    this.notes = { ...this.notes, unrouted: problems.flatMap(({ file }) => file ?? []) };
    await this.warn(abridgeUnrouted(problems));
  }

  /** Called once the pipelines are unlocked, so that a listener can start the next run straight away. */
  announceEnd(): RunRecord {
    const run = this.record();
    this.onEvent({ type: 'run-finished', run });
    return run;
  }

  record(): RunRecord {
    return {
      id: this.runId,
      ...this.request,
      ...this.notes,
      status: this.status,
      startedAt: this.startedAt.toISOString(),
      ms: (this.endedAt ?? new Date()).getTime() - this.startedAt.getTime(),
      steps: [...this.steps.values()],
    };
  }
}
