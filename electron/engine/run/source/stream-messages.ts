import { identifier, subquery } from '../../compute/sql.ts';
import type { DataFile } from '../../lake/snapshot.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';

const LONGEST_TEXT = 2000;

export interface StreamMessage {
  loadedAt: string;
  origin: string;
  /** The payload if the table keeps it, and otherwise the row as JSON. It is null for a message with no value. */
  text: string | null;
}

/** The rows that reached a bronze table last, newest first. It reads only the newest files. */
export async function latestMessages(
  { lake, database }: Lakehouse,
  source: TableName,
  count: number,
  signal?: AbortSignal,
): Promise<StreamMessage[]> {
  const table = lake.table(source);
  const snapshot = await table.latest();
  if (!snapshot?.rows) return [];
  const names = snapshot.columns.map(({ name }) => name);
  const members = names.filter((name) => !name.startsWith('_')).map((name) => identifier(name));
  const text = names.includes('raw_payload')
    ? 'raw_payload::VARCHAR'
    : `to_json(struct_pack(${members.join(', ') || '_source_row'}))::VARCHAR`;
  const sent = names.includes('_kafka_timestamp') ? '_kafka_timestamp DESC, ' : '';
  const order = `ORDER BY _loaded_at DESC, ${sent}_source_file DESC, _source_row DESC`;
  const rows = subquery(await table.scan({ ...snapshot, files: newestFiles(snapshot.files, count) }));
  return database.withSession(
    (session) =>
      session.rows<StreamMessage>(
        `SELECT strftime(_loaded_at, '%Y-%m-%dT%H:%M:%S.%gZ') AS "loadedAt", _source_file AS origin,
           left(${text}, ${LONGEST_TEXT}) AS text
         FROM (FROM ${rows} ${order} LIMIT ${count}) ${order}`,
      ),
    signal,
  );
}

/** Compaction writes old rows into new files, so enough files are taken to hold `count` batches of one row. */
function newestFiles(files: readonly DataFile[], count: number): DataFile[] {
  return files.toSorted((a, b) => b.add.modificationTime - a.add.modificationTime).slice(0, count * 2);
}
