import { isAbsolute, relative, resolve, sep } from 'node:path';
import { TarnError } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { splitTableName, type TableName, tableName } from '../table-name.ts';
import { isAddress } from './attached-settings.ts';
import { readWorkspaceFile, writeWorkspaceFile } from './edit/files.ts';
import { editYaml, type YamlEdit } from './edit/yaml.ts';
import type { Lakehouse } from './lakehouse.ts';
import { loadSettings, SETTINGS_FILE } from './settings.ts';

/** Records a table in tarn.yml, once it has proved readable. A relative `location` starts at the workspace. */
export async function attachTable({ root, lake }: Lakehouse, name: string, where: string) {
  const table = externalName(name);
  const { attachments } = lake;
  const taken = (await attachments?.all())?.get(table);
  if (taken || !attachments) {
    throw new TarnError('conflict', `${table} is already attached, from ${taken?.location}.`, {
      hint: 'Choose another name, or detach it first.',
    });
  }
  if (!where.trim()) throw new TarnError('usage', 'The location is empty.');
  if (isAddress(where) && !where.startsWith('s3://')) {
    throw new TarnError('unsupported', 'Tarn attaches only folders and s3:// addresses.');
  }
  const location = portable(root, where);
  const format = await attachments.formatAt(location);
  const { rows, columns } = await (await attachments.open(table, { location, format })).latest();
  await editSettings(root, { path: ['external', splitTableName(table).table], value: { location, format } });
  return { table, location, format, rows, columns: columns.length };
}

/** Takes a table out of tarn.yml. Its files are not touched. */
export async function detachTable({ root }: Lakehouse, name: string): Promise<{ table: TableName }> {
  const table = externalName(name);
  const keys = Object.keys((await loadSettings(root)).external);
  const key = keys.find((each) => externalName(each) === table);
  if (key === undefined) {
    throw new TarnError('not-found', `${table} is not attached.`, {
      hint: suggest(table, keys.map(externalName)),
    });
  }
  await editSettings(root, { path: keys.length > 1 ? ['external', key] : ['external'] });
  return { table };
}

function externalName(name: string): TableName {
  return tableName('external', name.replace(/^external\./i, ''));
}

/** A folder inside the workspace is recorded so that it moves with it. */
function portable(root: string, location: string): string {
  if (isAddress(location)) return location.replace(/\/+$/, '');
  const full = resolve(root, location);
  const parts = relative(root, full).split(sep);
  return parts[0] === '..' || isAbsolute(parts.join(sep)) ? full : parts.join('/') || '.';
}

async function editSettings(root: string, edit: YamlEdit): Promise<void> {
  const { text, hash } = await readWorkspaceFile(root, SETTINGS_FILE).catch((error: unknown) => {
    // A dbt project can be a workspace without the file.
    if (error instanceof TarnError && error.code === 'not-found') return { text: 'version: 1\n', hash: null };
    throw error;
  });
  await writeWorkspaceFile(root, SETTINGS_FILE, editYaml(text, [edit]), hash);
}
