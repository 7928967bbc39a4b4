import { systemClock, type Clock } from '../../clock.ts';
import type { Session } from '../../compute/session.ts';
import { throwIfCancelled, toFailure, type Problem } from '../../errors.ts';
import { compactTable } from '../../lake/compaction/compact.ts';
import { planCompaction } from '../../lake/compaction/plan.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import { planWorkspace } from '../../plan/plan.ts';
import { outputsOf, type Step } from '../../plan/step.ts';
import { isExternal, type TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { choosePipelines, loadWorkspace } from '../../workspace/workspace.ts';
import { isKeyed } from '../compact.ts';
import { cutoffFor, retentionOf, type Survey } from './expiry.ts';
import { readersOf, versionRead } from './readers.ts';
import { clearScratch } from './scratch.ts';
import { lockPipelines, oldFilesOf, PipelineBusy, untilFree } from '../pipeline-lock.ts';

const DEFAULT_WINDOW_MS = 7 * 24 * 60 * 60 * 1000;

export interface MaintenanceRequest {
  /** Every table of the lake when absent. */
  pipeline?: string;
  dryRun?: boolean;
  /** Rows past their retention are deleted, and not only counted. */
  expire?: boolean;
  /** Milliseconds, in place of each table's `retention.versions`. */
  keepVersions?: number;
}

interface MaintenanceOptions {
  signal?: AbortSignal;
  clock?: Clock;
  /** It waits for a run that is under way, instead of passing over that run's tables. */
  unattended?: boolean;
}

export interface Amount {
  files: number;
  bytes: number;
}

/** What was done to a table, or in a dry run what would be. */
export interface TableMaintenance {
  table: TableName;
  /** `rows` are past their retention, whether or not they were `deleted`. */
  expiry?: { rows: number; column: string; before: string; deleted: boolean };
  compaction?: { from: number; to: number };
  vacuum?: Amount;
  log?: Amount;
  leftovers?: Amount;
  /** Why something was held back. */
  notes: string[];
  errors: Problem[];
}

export interface MaintenanceReport {
  /** Only those with something to tell. */
  tables: TableMaintenance[];
  scratch?: Amount;
}

/** Expires, compacts and cleans up each table in turn. A fault in one is in the report, and stops no other. */
export async function maintain(
  lakehouse: Lakehouse,
  request: MaintenanceRequest = {},
  { signal, clock = systemClock, unattended }: MaintenanceOptions = {},
): Promise<MaintenanceReport> {
  const { root, lake, database } = lakehouse;
  const workspace = await loadWorkspace(root);
  choosePipelines(workspace, request.pipeline);
  const { steps, pipelines } = planWorkspace(workspace);
  const isComplete = Object.values(pipelines).every(({ problems }) => problems.length === 0);
  const survey: Survey = { workspace, steps, isComplete, lake, now: clock.now() };
  const names = (await lake.tables()).filter((name) => !isExternal(name));

  const tables: TableMaintenance[] = [];
  for (const table of names) {
    const step = steps.find((each) => outputsOf(each).includes(table));
    if (request.pipeline !== undefined && step?.pipeline !== request.pipeline) continue;
    if (await lake.isView(table)) continue;
    const report: TableMaintenance = { table, notes: [], errors: [] };
    // A run may be reading any version that was the newest since it began, whatever the window.
    const users = steps.filter((each) => each === step || each.needs.includes(step?.name ?? table));
    const locks = [...new Set([...users, ...readersOf(steps, table)].map(({ pipeline }) => pipeline))];
    await attempt(report, signal, async () => {
      const unlock = request.dryRun
        ? undefined
        : await takeTurn(root, [...locks, oldFilesOf(table)], { signal, unattended });
      try {
        await database.withSession(
          (session) => maintainTable({ survey, request, session, step, names }, report),
          signal,
        );
      } finally {
        await unlock?.();
      }
    });
    const { expiry, compaction, vacuum, log, leftovers, notes, errors } = report;
    if ([expiry, compaction, vacuum, log, leftovers, ...notes, ...errors].some(Boolean)) tables.push(report);
  }
  const scratch = await clearScratch(root, Object.keys(pipelines), {
    now: survey.now,
    dryRun: request.dryRun,
  });
  return { tables, scratch: amountOf(scratch) };
}

async function takeTurn(root: string, locks: string[], { signal, unattended }: MaintenanceOptions) {
  for (;;) {
    try {
      return await lockPipelines(root, locks, 'maintenance', { signal });
    } catch (error) {
      if (!unattended || !(error instanceof PipelineBusy)) throw error;
      await untilFree(root, locks, signal);
    }
  }
}

async function attempt(report: TableMaintenance, signal: AbortSignal | undefined, work: () => Promise<void>) {
  throwIfCancelled(signal);
  try {
    await work();
  } catch (error) {
    throwIfCancelled(signal);
    if (error instanceof PipelineBusy)
      report.notes.push(`It is in use, and was left alone. ${error.message}`);
    else report.errors.push(toFailure(error));
  }
}

interface Job {
  survey: Survey;
  request: MaintenanceRequest;
  session: Session;
  step: Step | undefined;
  /** Every table of the lake. */
  names: TableName[];
}

async function maintainTable(job: Job, report: TableMaintenance): Promise<void> {
  const table = job.survey.lake.table(report.table);
  if (!(await table.latest())) return;
  for (const task of [expire, compact, cleanUp]) {
    await attempt(report, job.session.signal, async () => {
      const latest = await table.latest();
      if (latest) await task(job, report, latest);
    });
  }
}

async function expire({ survey, request, session, step }: Job, report: TableMaintenance, latest: Snapshot) {
  if (!step) return;
  const { cutoff, held } = await cutoffFor(survey, session, step, report.table, latest);
  if (held) report.notes.push(held);
  const expired = cutoff && (await survey.lake.table(report.table).findExpired(session, latest, cutoff));
  if (!expired?.rows || !cutoff) return;
  const deleted = request.expire === true && !request.dryRun;
  if (deleted) await expired.remove();
  report.expiry = {
    rows: expired.rows,
    column: cutoff.column.name,
    before: cutoff.before.toISOString(),
    deleted,
  };
}

async function compact({ survey, request, session, step }: Job, report: TableMaintenance, latest: Snapshot) {
  const options = { scope: 'all', smallFiles: step && isKeyed(step) } as const;
  if (request.dryRun) {
    const groups = planCompaction(latest, options);
    if (groups.length > 0) report.compaction = { from: groups.flat().length, to: groups.length };
    return;
  }
  const done = await compactTable(survey.lake.table(report.table), session, options);
  if (done.outcome === 'compacted') report.compaction = { from: done.filesRemoved, to: done.filesAdded };
  if (done.outcome === 'overtaken')
    report.notes.push('It was not compacted: another writer changed it first.');
}

async function cleanUp({ survey, request, step, names }: Job, report: TableMaintenance, latest: Snapshot) {
  const { workspace, steps, isComplete, lake, now } = survey;
  const { table } = report;
  const owner = workspace.pipelines.find(({ name }) => name === step?.pipeline);
  if (!isComplete && request.keepVersions === undefined && (!owner || owner.problems.length > 0)) {
    report.notes.push(
      'Its old versions are kept while a pipeline has errors, since its retention is not known.',
    );
    return;
  }
  const window =
    request.keepVersions ??
    retentionOf(workspace, step).versions ??
    workspace.settings.retention?.versions ??
    DEFAULT_WINDOW_MS;
  // A model that does not compile is in no plan, but its table still says what it has read.
  const readers = isComplete
    ? readersOf(steps, table)
        .filter(({ changesOf }) => changesOf.includes(table))
        .map(({ name }) => name)
    : names;
  const read = await Promise.all(readers.map((reader) => versionRead(lake, reader, table, latest)));
  const from = Math.min(...read.map((version) => version ?? Infinity));
  const garbage = await lake.table(table).findGarbage({ now, window, from });
  if (!request.dryRun) {
    // Iceberg metadata that a crash left behind the log would still name the old files.
    if (garbage.superseded.length > 0) await lake.table(table).publishIceberg('follow');
    await garbage.remove();
  }
  report.vacuum = amountOf(garbage.superseded);
  report.log = amountOf(garbage.log);
  report.leftovers = amountOf(garbage.leftovers);
}

function amountOf(files: readonly { size: number }[]): Amount | undefined {
  if (files.length === 0) return undefined;
  return { files: files.length, bytes: files.reduce((sum, { size }) => sum + size, 0) };
}
