import type { Session } from '../../compute/session.ts';
import { DAY_MS } from '../../days.ts';
import { compactTable } from '../../lake/compaction/compact.ts';
import { planCompaction } from '../../lake/compaction/plan.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { Step } from '../../plan/step.ts';
import type { TableName } from '../../table-name.ts';
import { isKeyed } from '../compact.ts';
import { cutoffFor, retentionOf, type Survey } from './expiry.ts';
import { readersOf, versionRead } from './readers.ts';
import { amountOf, type TableMaintenance } from './report.ts';

const DEFAULT_WINDOW_MS = 7 * DAY_MS;

export interface MaintenanceRequest {
  /** Every table of the lake when absent. */
  pipeline?: string;
  dryRun?: boolean;
  /** Rows past their retention are deleted, and not only counted. */
  expire?: boolean;
  /** Milliseconds, in place of each table's `retention.versions`. */
  keepVersions?: number;
}

export interface Job {
  survey: Survey;
  request: MaintenanceRequest;
  session: Session;
  step: Step | undefined;
  /** Every table of the lake. */
  names: TableName[];
}

/** What is done to each table, in this order. */
export const TASKS = [expire, compact, cleanUp];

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
