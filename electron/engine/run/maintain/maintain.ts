import { systemClock, type Clock } from '../../clock.ts';
import { throwIfCancelled, toFailure } from '../../errors.ts';
import { planWorkspace } from '../../plan/plan.ts';
import { outputsOf } from '../../plan/step.ts';
import { isExternal } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { choosePipelines, loadWorkspace } from '../../workspace/workspace.ts';
import type { Survey } from './expiry.ts';
import { readersOf } from './readers.ts';
import { amountOf, type MaintenanceReport, type TableMaintenance } from './report.ts';
import { clearScratch } from './scratch.ts';
import { lockPipelines, oldFilesOf, PipelineBusy, untilFree } from '../pipeline-lock.ts';
import { TASKS, type Job, type MaintenanceRequest } from './tasks.ts';

interface MaintenanceOptions {
  signal?: AbortSignal;
  clock?: Clock;
  /** It waits for a run that is under way, instead of passing over that run's tables. */
  unattended?: boolean;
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

async function maintainTable(job: Job, report: TableMaintenance): Promise<void> {
  const table = job.survey.lake.table(report.table);
  if (!(await table.latest())) return;
  for (const task of TASKS) {
    await attempt(report, job.session.signal, async () => {
      const latest = await table.latest();
      if (latest) await task(job, report, latest);
    });
  }
}
