import type { Clock } from '../clock.ts';
import type { Problem } from '../errors.ts';
import type { MaintenanceRequest } from '../run/maintain/tasks.ts';
import type { RunRequest } from '../run/prepare.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import type { PipelineFile } from '../workspace/pipeline-file.ts';

export interface Moment {
  now: number;
  /** When the trigger was switched on. */
  since: number;
  /** Since when the scheduler has watched without a break: its start, or the computer's waking. */
  awakeSince: number;
}

export interface WorkDone {
  problems: Problem[];
  /** It is due again at once. */
  hasMore: boolean;
}

export type Firing =
  /** The trigger runs this itself, because it is too frequent to be announced as a run. */
  | { kind: 'work'; work: (clock: Clock, signal: AbortSignal) => Promise<WorkDone> }
  /** `onEnd` is called however the run ends, unless the scheduler's own stop cuts it off. */
  | { kind: 'run'; request: RunRequest; onEnd?: () => Promise<void> }
  | { kind: 'maintain'; request: MaintenanceRequest }
  /** What was due has been dealt with, and needs no run. */
  | { kind: 'notice'; problems: Problem[] };

/** A reason for a pipeline to run by itself. The scheduler keeps its switch, and gives it its turn. */
export interface Trigger {
  /** Unique within its pipeline. */
  name: string;
  /** When this text changes, the trigger starts afresh, as if just switched on. */
  rule: string;
  /** Asked every second, so it must be cheap, and it takes nothing. */
  isDue(moment: Moment): Promise<boolean>;
  /** Takes what is due, such that no other process can. Called only when the pipeline is free. */
  take(moment: Moment, signal: AbortSignal): Promise<Firing | undefined>;
}

/** Finds the triggers of one kind that a `pipeline.yml` declares. */
export type TriggerKind = (lakehouse: Lakehouse, pipeline: string, file: PipelineFile) => Trigger[];
