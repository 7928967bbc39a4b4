import type { Session } from '../../compute/session.ts';
import { TarnError } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import type { Cutoff } from '../../lake/maintenance/expire.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { Plan } from '../../plan/plan.ts';
import { outputsOf, type Step } from '../../plan/step.ts';
import { suggest } from '../../suggest.ts';
import type { TableName } from '../../table-name.ts';
import { ruleFor } from '../../workspace/retention.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { isRecomputed } from '../model/history-loss.ts';
import { earliestUnread, readersOf, versionRead } from './readers.ts';

const ARRIVAL_COLUMN = '_loaded_at';

/** What maintenance goes by. */
export interface Survey {
  workspace: Workspace;
  steps: Plan['steps'];
  /** False if something does not compile, so that a table may have readers that `steps` lacks. */
  isComplete: boolean;
  lake: Lake;
  now: number;
}

export function retentionOf(workspace: Workspace, step: Step | undefined) {
  return workspace.pipelines.find(({ name }) => name === step?.pipeline)?.retention ?? {};
}

/** Which rows of a table may expire now, if any, and why older ones are held. */
export async function cutoffFor(
  { workspace, steps, isComplete, lake, now }: Survey,
  session: Session,
  step: Step,
  name: TableName,
  latest: Snapshot,
): Promise<{ cutoff?: Cutoff; held?: string }> {
  const retention = retentionOf(workspace, step);
  const rule = ruleFor(retention, name);
  if (!rule || rule.keep === Infinity) return {};
  if (!isComplete)
    return { held: 'Nothing expires while a pipeline has errors, since it may read this table.' };
  const own = steps.filter(({ pipeline }) => pipeline === step.pipeline).flatMap(outputsOf);
  requireKnown(Object.keys(retention.tables ?? {}), own, step.pipeline);
  if (step.kind === 'seed' || (step.kind === 'model' && (step.snapshot || isRecomputed(step)))) {
    return retention.tables?.[name] ? { held: 'Only sources and incremental models expire rows.' } : {};
  }

  const column = timeColumn(name, latest, rule.column ?? ARRIVAL_COLUMN);
  const due = now - rule.keep;
  let before = due;
  let held: string | undefined;
  for (const reader of readersOf(steps, name)) {
    if (isRecomputed(reader) && !reader.mayShrink) {
      return {
        held: `Nothing expires, because ${reader.name} is computed afresh from it and would lose rows too. Make that model incremental, or list it under retention.may_shrink.`,
      };
    }
    const version = await versionRead(lake, reader.name, name, latest);
    const unread = await earliestUnread(session, lake.table(name), latest, version, column.name);
    if (unread >= before) continue;
    before = unread;
    held = `Rows are held until ${reader.name} has read them.`;
  }
  return { cutoff: before > -Infinity ? { column, before: new Date(before) } : undefined, held };
}

/** A misspelt exception would leave the table that was meant under its layer's rule. */
function requireKnown(named: string[], tables: string[], pipeline: string): void {
  const unknown = named.find((name) => !tables.includes(name));
  if (unknown === undefined) return;
  throw new TarnError(
    'invalid',
    `The retention of ${pipeline} names ${unknown}, which is not one of its tables.`,
    {
      hint: suggest(unknown, tables),
    },
  );
}

function timeColumn(table: TableName, { columns }: Snapshot, wanted: string): Cutoff['column'] {
  const times = columns.filter(({ type }) => /^(DATE|TIMESTAMP[A-Z_ ]*)$/.test(type));
  const column = times.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (column) return column;
  throw new TarnError(
    'invalid',
    `${table} has no date or timestamp column ${wanted} to expire its rows by.`,
    {
      hint: `Under retention.tables, give it "forever" or { keep: ..., column: ${times[0]?.name ?? '...'} }.`,
    },
  );
}
