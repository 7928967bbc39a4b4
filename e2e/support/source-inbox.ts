import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { localInbox } from '../../electron/engine/sources/files/inbox.ts';
import { readSource } from '../../electron/engine/sources/read-source.ts';
import { sourceConfigShape } from '../../electron/engine/sources/source-config.ts';
import { tempDatabase, tempDirectory } from './fixtures.ts';
import { writeFiles } from './temp.ts';

type Files = Record<string, string | Uint8Array>;

/** A pipeline's inbox, and a source over it that remembers its marks and columns as the runner would. */
export async function tempInbox(files: Files = {}, settings = {}) {
  const root = tempDirectory();
  const inbox = join(root, 'inbox', 'shop');
  const { session } = await tempDatabase();
  const config = z.strictObject(sourceConfigShape).parse(settings);
  const table = { columns: [], marks: new Map(), scan: async () => 'FROM last_load' };
  const rejects = { ...table, marks: new Map() };
  const drop = (more: Files) => writeFiles(inbox, more);
  drop(files);

  async function load(overrides = {}, { fetch = true } = {}) {
    const read = await readSource(config, {
      session,
      workspaceRoot: root,
      inbox: localInbox(root, 'shop'),
      scratchDirectory: mkdtempSync(join(root, 'scratch-')),
      cacheDirectory: join(root, 'cache'),
      loadedAt: new Date('2026-01-02T03:04:05.678Z'),
      table,
      rejects,
      progress() {},
      ...overrides,
    });
    for (const [key, value] of read.loaded?.marks ?? []) table.marks.set(key, value);
    for (const [key, value] of read.rejected?.marks ?? []) rejects.marks.set(key, value);
    if (read.loaded) {
      await session.run(`CREATE OR REPLACE TABLE last_load AS ${read.loaded.select}`);
      table.columns = await session.describe('FROM last_load');
    }
    const sorted = (batch, order) =>
      batch && fetch ? session.rows(`FROM (${batch.select}) ORDER BY ${order}`) : [];
    const rows = await sorted(read.loaded, '_source_file, _source_row');
    const isData = (name) => !/^_(source_(file|row|hash)|loaded_at)$/.test(name);
    return {
      ...read,
      rows,
      values: rows.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => isData(name)))),
      types: Object.fromEntries(
        table.columns.filter(({ name }) => isData(name)).map(({ name, type }) => [name, String(type)]),
      ),
      rejects: await sorted(read.rejected, '_source_file, line'),
    };
  }

  return { root, inbox, session, config, table, rejects, drop, load };
}

export async function loadFiles(files: Files, settings = {}) {
  return (await tempInbox(files, settings)).load();
}
