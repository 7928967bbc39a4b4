import { z } from 'zod';
import { TarnError } from '../errors.ts';
import { parseTableName, type TableName } from '../table-name.ts';
import type { TableFolder } from './table-folder.ts';

const VIEW_FILE = '_tarn_view.json';

const viewSchema = z.object({
  kind: z.literal('view'),
  /** Tells a view from an earlier one that had its name. */
  id: z.string(),
  /** Counts its definitions. Only the latest is kept. */
  version: z.int().nonnegative(),
  updatedAt: z.iso.datetime(),
  /** Anyone who can write to the lake can write this, so it is checked whenever it is read. */
  sql: z.string(),
  inputs: z.array(z.string().transform((name): TableName => parseTableName(name))),
  columns: z.array(z.object({ name: z.string(), type: z.string() })),
});

/** A SELECT over other tables and views, kept in the lake in place of rows. */
export type View = z.infer<typeof viewSchema>;

export async function hasView(folder: TableFolder): Promise<boolean> {
  return (await folder.storage.stat(folder.path(VIEW_FILE))) !== undefined;
}

export async function readView(folder: TableFolder): Promise<View | undefined> {
  const path = folder.path(VIEW_FILE);
  const stored = await folder.storage.read(path);
  try {
    return stored && viewSchema.parse(JSON.parse(stored.content.toString('utf8')));
  } catch (error) {
    throw new TarnError('invalid', `The definition of the view ${folder.name} is damaged.`, {
      file: folder.storage.locate(path),
      hint: 'Run its pipeline to write it again.',
      cause: error,
    });
  }
}

export function writeView(folder: TableFolder, view: View): Promise<void> {
  return folder.storage.put(folder.path(VIEW_FILE), `${JSON.stringify(view, null, 2)}\n`);
}

export function removeView(folder: TableFolder): Promise<void> {
  return folder.storage.remove([folder.path(VIEW_FILE)]);
}

/** Removes the table that a view has replaced. The log goes first, so no reader finds a table without its files. */
export async function removeTableBehindView(folder: TableFolder): Promise<void> {
  const { storage } = folder;
  async function empty(path: string): Promise<void> {
    const { files, folders } = await storage.list(path);
    for (const name of folders) await empty(`${path}/${name}`);
    await storage.remove(files.filter((name) => name !== VIEW_FILE).map((name) => `${path}/${name}`));
  }
  await empty(folder.path('_delta_log'));
  await empty(folder.root);
}
