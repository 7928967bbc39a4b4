import { identifier, identifiers, subquery } from '../../compute/sql.ts';
import { inBatches } from '../../storage/batches.ts';
import type { Dialect, ScannedFile } from '../backend.ts';
import { changesData } from '../log/data-version.ts';
import { readEntry } from '../log/entries.ts';
import { decodePath } from '../log/replay.ts';
import { isOwnFile } from '../scan.ts';
import type { Column } from '../schema/column-type.ts';
import type { Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';

export const CHANGE_TYPE = '_change_type';

/** The columns of a table's change data files. */
export function feedColumns(schema: readonly Column[]): Column[] {
  return [...schema, { name: CHANGE_TYPE, type: { kind: 'scalar', name: 'VARCHAR' } }];
}

/**
 * A SELECT of the net changes, if one commit made them all and recorded them in its change data files.
 * Nothing then has to be compared, so a reader pays only for the columns that it uses.
 */
export async function selectRecordedChanges(
  dialect: Dialect,
  folder: TableFolder,
  from: Snapshot,
  to: Snapshot,
): Promise<string | undefined> {
  const files = await changeFiles(folder, from, to);
  // Other writers also record updates that changed nothing.
  if (files.length === 0 || !files.every(isOwnFile)) return undefined;
  const found = await inBatches(files, ({ path }) => folder.storage.stat(folder.path(path)));
  if (files.some(({ add }, index) => found[index]?.size !== add.size)) return undefined;
  const layout = { schema: feedColumns(to.schema), partitionBy: to.partitionBy };
  const type = identifier(CHANGE_TYPE);
  return `SELECT ${identifiers(to.schema.map(({ name }) => name))},
  CASE WHEN ${type} IN ('insert', 'update_postimage') THEN 'insert' ELSE 'delete' END AS ${CHANGE_TYPE}
FROM ${subquery(await dialect.scan(folder, layout, files))}`;
}

/** None unless a single commit changed rows, and the columns stayed as they were. */
async function changeFiles(folder: TableFolder, from: Snapshot, to: Snapshot): Promise<ScannedFile[]> {
  if (from.metadata.schemaString !== to.metadata.schemaString) return [];
  for (let version = from.version + 1; version <= to.dataVersion; version++) {
    const actions = (await readEntry(folder, version))?.actions;
    if (!actions || actions.some(({ metaData }) => metaData)) return [];
    if (version === to.dataVersion) {
      return actions.flatMap(({ cdc }) => (cdc ? [{ path: decodePath(folder, cdc.path), add: cdc }] : []));
    }
    if (changesData(actions)) break;
  }
  return [];
}
