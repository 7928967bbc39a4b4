import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Lake } from '../../electron/engine/lake/lake.ts';
import { LocalStorage } from '../../electron/engine/storage/local-storage.ts';
import { tempDatabase, tempDirectory } from './fixtures.ts';

/** The table `main.t` in a new lake, whose path would mislead a reader that expands globs or `key=value` folders. */
export async function tempTable({
  root = join(tempDirectory(), 'id=7 [x]', 'lake'),
  wrap = (storage) => storage,
} = {}) {
  const { database, session } = await tempDatabase();
  const lake = new Lake(wrap(new LocalStorage(root)), database);
  const table = lake.table('main.t');
  const directory = join(root, 'main', 't');

  /** `mode` is a write mode, or just its kind. */
  const stage = async (select, mode = 'append', options = {}) =>
    table.stage(session, await table.latest(), {
      select,
      mode: typeof mode === 'string' ? { kind: mode } : mode,
      ...options,
    });
  const query = (select) =>
    session.use(async (connection) =>
      (await connection.runAndReadAll(`FROM (${select}) ORDER BY ALL`)).getRowsJson(),
    );

  return {
    root,
    directory,
    database,
    session,
    lake,
    table,
    stage,
    /** The sorted rows of a SELECT, as arrays. */
    query,
    write: async (select, mode = 'append', options = {}) =>
      (await stage(select, mode, options)).commit(options),
    rows: async (snapshot?) => query(await table.scan(snapshot ?? (await table.latest()))),
    /** The same table as another process would see it, with nothing cached. */
    reopen: () => new Lake(new LocalStorage(root), database).table('main.t'),
    /** Every file in the lake, outside the logs. */
    filesOnDisk: () =>
      readdirSync(root, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && !entry.parentPath.endsWith('_delta_log'))
        .map((entry) => relative(directory, join(entry.parentPath, entry.name)).replaceAll('\\', '/'))
        .sort(),
  };
}

/** Rows as text, to compare in any order. */
export const sorted = (rows) => rows.map((each) => JSON.stringify(each)).sort();

/** Takes out one row for each of `others`. */
export function minus(rows, others) {
  const left = sorted(others);
  return rows.filter((each) => {
    const index = left.indexOf(JSON.stringify(each));
    if (index >= 0) left.splice(index, 1);
    return index < 0;
  });
}
