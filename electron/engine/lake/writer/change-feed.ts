import { identifier, identifiers, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import type { Backend } from '../backend.ts';
import { netChanges } from '../changes/changes.ts';
import type { Metadata, Protocol } from '../log/actions.ts';
import { CHANGE_TYPE, feedColumns } from '../changes/recorded-changes.ts';
import { type Column, findColumn } from '../schema/column-type.ts';
import type { DataFile, Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import type { FileWriter } from './file-writer.ts';
import { joinByKey } from './key-join.ts';

export const CHANGE_FEED_PROPERTY = 'delta.enableChangeDataFeed';
const CHANGE_FOLDER = '_change_data';

const FEATURE = 'changeDataFeed';
const FEED_WRITER = 4;

/** The columns that a reader of the feed adds to the table's. */
const RESERVED = [CHANGE_TYPE, '_commit_version', '_commit_timestamp'];

/** The rows that a commit takes out and puts in, each side with the layout that reads it. A row may be on both. */
export interface Rewrite {
  before: Layout;
  removed: readonly DataFile[];
  after: Layout;
  added: readonly DataFile[];
  /** A row that goes and one that comes are an update if they agree in these columns. */
  key: readonly Column[];
}

export function hasChangeFeed(configuration: Metadata['configuration']): boolean {
  return configuration?.[CHANGE_FEED_PROPERTY]?.toLowerCase() === 'true';
}

/** The lowest protocol, no lower than this one, that binds every writer to the feed. It is the same object if that will do. */
export function withChangeFeed(protocol: Protocol): Protocol {
  const { minWriterVersion, writerFeatures } = protocol;
  if (minWriterVersion < FEED_WRITER) return { ...protocol, minWriterVersion: FEED_WRITER };
  if (!writerFeatures || writerFeatures.includes(FEATURE)) return protocol;
  return { ...protocol, writerFeatures: [...writerFeatures, FEATURE] };
}

export function checkFeedColumns(table: TableName, { schema }: Layout): void {
  const taken = RESERVED.find((name) => findColumn(schema, name));
  if (!taken) return;
  throw new TarnError('invalid', `${table} cannot have both a change data feed and a column ${taken}.`, {
    hint: `Rename that column, or leave it out with SELECT * EXCLUDE (${taken}).`,
  });
}

/** Stores the net row changes of a rewrite. A commit that removes no file needs none: readers take its files as inserts. */
export async function writeChangeFeed(
  folder: TableFolder,
  writer: FileWriter,
  rewrite: Rewrite,
): Promise<DataFile[]> {
  const [first] = rewrite.removed;
  if (!first) return [];
  const schema = feedColumns(rewrite.after.schema);
  const feedWriter = writer.beneath(CHANGE_FOLDER, schema);
  const files = await feedWriter.write(await selectFeed(writer.backend, folder, rewrite), schema, 'bounded');
  // With no change file at all, readers would take every copied row as deleted and inserted again.
  return files.length > 0 ? files : feedWriter.writeEmpty(first.add.partitionValues);
}

async function selectFeed(
  backend: Backend,
  folder: TableFolder,
  { before, removed, after, added, key }: Rewrite,
): Promise<string> {
  const gone = await backend.scan(folder, before, removed);
  const come = await backend.scan(folder, after, added);
  const net = (select: string) =>
    netChanges(backend, { schema: before.schema, select: gone }, { schema: after.schema, select });
  if (key.length === 0) return net(come);
  // A row with a new key can only be an insert. Most rows are such, and comparing whole rows is costly.
  const goneKeys = subquery(
    `SELECT ${backend.conform(before.schema, key).join(', ')} FROM ${subquery(gone)}`,
  );
  const contested = `SELECT * ${joinByKey(come, 'SEMI', goneKeys, key)}`;
  return `SELECT *, 'insert' AS ${CHANGE_TYPE} ${joinByKey(come, 'ANTI', goneKeys, key)}
  UNION ALL ${withUpdates(net(contested), after.schema, key)}`;
}

/** Pairs the deletes of each key with its inserts. Where a key repeats, those left over stay as they are. */
function withUpdates(changes: string, columns: readonly Column[], key: readonly Column[]): string {
  const type = identifier(CHANGE_TYPE);
  const sameKey = `PARTITION BY ${identifiers(key.map(({ name }) => name))}`;
  const count = (kind: string) => `count(CASE WHEN ${type} = '${kind}' THEN 1 END) OVER (${sameKey})`;
  return `SELECT ${identifiers(columns.map(({ name }) => name))}, CASE
    WHEN row_number() OVER (${sameKey}, ${type} ORDER BY ${type}) > least(${count('delete')}, ${count('insert')}) THEN ${type}
    WHEN ${type} = 'delete' THEN 'update_preimage'
    ELSE 'update_postimage' END AS ${type}
  FROM ${subquery(changes)}`;
}
