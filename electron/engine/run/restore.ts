import { formatProblem, TarnError } from '../errors.ts';
import { planWorkspace } from '../plan/plan.ts';
import { outputsOf, type Step } from '../plan/step.ts';
import { existingTable } from '../query/list-tables.ts';
import type { TableName } from '../table-name.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { loadWorkspace } from '../workspace/workspace.ts';
import { icebergWarnings } from './iceberg.ts';
import { nextVersion, REBUILT_MARK } from './model/marks.ts';
import { lockPipelines, oldFilesOf } from './pipeline-lock.ts';

export interface Restored {
  table: TableName;
  /** The version that was brought back, and the new one that equals it. */
  restored: number;
  version: number;
  rows: number;
  outlook: string[];
}

/** Commits a new version with the files, columns, partitioning and marks of an earlier one. History is kept. */
export async function restoreTable(lakehouse: Lakehouse, name: string, version: number): Promise<Restored> {
  const { table } = await existingTable(lakehouse.lake, name);
  const unlock = await lockPipelines(lakehouse.root, [oldFilesOf(table.name)], 'a restore');
  return restore(lakehouse, name, version).finally(unlock);
}

async function restore({ root, lake }: Lakehouse, name: string, version: number): Promise<Restored> {
  const { table, latest } = await existingTable(lake, name);
  if (version === latest.version) {
    throw new TarnError('invalid', `${table.name} is already at version ${version}.`, {
      hint: 'Choose an earlier version from its history.',
    });
  }
  const past = await table.readable({ version });
  const outlook = await restoreOutlook(root, table.name);
  const staged = await table.stageRestore(latest, past);
  const snapshot = await staged
    .commit({
      marks: new Map([...past.marks, [REBUILT_MARK, nextVersion(latest)]]),
      resetMarks: true,
      details: { reason: `restored version ${version}` },
    })
    .finally(() => staged.discard());
  outlook.push(...(await icebergWarnings(table, 'follow')).map(formatProblem));
  return { table: table.name, restored: version, version: snapshot.version, rows: snapshot.rows, outlook };
}

/** What the next run makes of a restore, which changes a table but not what the table is made from. */
export async function restoreOutlook(root: string, table: TableName): Promise<string[]> {
  const { steps } = planWorkspace(await loadWorkspace(root));
  const builder = steps.find((step) => outputsOf(step).includes(table));
  const keepers = steps
    .filter((step) => step.kind === 'model' && step.increment && !step.changesOf.includes(table))
    .filter(({ name, inputs }) => name !== table && inputs.includes(table))
    .map(({ name }) => name);
  const warning = `Incremental models that read it without changes() keep the rows they have, and may take some again: ${keepers.join(', ')}. A full refresh rebuilds them.`;
  return [...(builder ? [nextRun(builder, table)] : []), ...(keepers.length > 0 ? [warning] : [])];
}

function nextRun(step: Step, table: TableName): string {
  const opening = 'The next run will bring the table up to date again';
  if (step.kind === 'seed') return `${opening}, from its file. To keep a change out, undo it there too.`;
  if (step.kind !== 'source') {
    return `${opening}, from its model and inputs. To keep a change out, undo it there too.`;
  }
  if (table === step.rejects) {
    return `The next run will not bring back the rejects of files that ${step.name} has loaded, unless you restore that table too.`;
  }
  return `${opening}, by loading the files that came after this version. To keep one out, take it out of the inbox first.`;
}
