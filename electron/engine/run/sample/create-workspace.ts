import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { TarnError } from '../../errors.ts';
import { packageRoot } from '../../package-root.ts';
import { suggest } from '../../suggest.ts';
import { editYaml } from '../../workspace/edit/yaml.ts';
import { openLakehouse } from '../../workspace/lakehouse.ts';
import { loadPipeline } from '../../workspace/pipeline.ts';
import { FORMAT_VERSION, SETTINGS_FILE } from '../../workspace/settings.ts';
import type { StorageSettings } from '../../workspace/storage-settings.ts';
import { listEntries, listFiles } from '../../workspace/text-file.ts';
import { writeSample } from './sample.ts';

export interface WorkspaceOptions {
  /** Bundled pipelines to start from; all of them when absent. */
  templates?: readonly string[];
  sample?: boolean;
  storage?: StorageSettings;
}

const HEADING = `# A Tarn workspace: pipelines/ holds the SQL, inbox/ the files to load, and lake/ the tables.\n`;

const QUERIES = 'queries';

const IGNORED = ['.tarn/', 'lake/', 'lakes/', 'inbox/'];

export async function listTemplates(): Promise<string[]> {
  const entries = await listEntries(join(packageRoot(), 'pipelines'));
  return entries.filter((entry) => entry.isDirectory).map(({ name }) => name);
}

/** The folder may already hold other things; nothing in it is overwritten. */
export async function createWorkspace(
  root: string,
  { templates, sample = true, storage }: WorkspaceOptions = {},
): Promise<void> {
  const bundled = await listTemplates();
  const chosen = [...new Set(templates ?? bundled)];
  const unknown = chosen.find((name) => !bundled.includes(name));
  if (unknown !== undefined) {
    throw new TarnError('usage', `There is no template "${unknown}".`, { hint: suggest(unknown, bundled) });
  }
  await refuseToOverwrite(root, chosen);

  await mkdir(join(root, 'pipelines'), { recursive: true });
  await mkdir(join(root, 'inbox'), { recursive: true });
  for (const name of chosen) await copyTemplate(root, name);
  await ignoreInGit(root);
  await writeFile(join(root, SETTINGS_FILE), settingsText(storage), { flag: 'wx' });
  if (!sample) return;

  const lakehouse = await openLakehouse(root);
  try {
    for (const name of chosen) await writeSample(lakehouse, await loadPipeline(lakehouse.root, name));
  } finally {
    lakehouse.close();
  }
}

function settingsText(storage: StorageSettings | undefined): string {
  const version = `version: ${FORMAT_VERSION}\n`;
  if (storage) return editYaml(version, [{ path: ['storage'], value: storage }]);
  return HEADING + version;
}

async function refuseToOverwrite(root: string, templates: readonly string[]): Promise<void> {
  const taken = (await listEntries(root)).some(({ name }) => name === SETTINGS_FILE) ? [SETTINGS_FILE] : [];
  for (const folder of templates.flatMap((name) => [`pipelines/${name}`, `inbox/${name}/sample`])) {
    if ((await listEntries(join(root, folder))).length > 0) taken.push(folder);
  }
  const queries = new Set(await listFiles(root, QUERIES));
  for (const name of templates) {
    const files = await listFiles(packageRoot(), `pipelines/${name}/${QUERIES}`);
    taken.push(...files.map((file) => placeInWorkspace(name, file)).filter((file) => queries.has(file)));
  }
  if (taken.length > 0) {
    throw new TarnError('conflict', `${root} already has ${taken[0]}.`, { hint: 'Choose another folder.' });
  }
}

/** File by file, which also works from inside a packaged app's archive. */
async function copyTemplate(root: string, name: string): Promise<void> {
  for (const file of await listFiles(packageRoot(), `pipelines/${name}`)) {
    const target = join(root, placeInWorkspace(name, file));
    await mkdir(dirname(target), { recursive: true });
    await writeFile(target, await readFile(join(packageRoot(), file)));
  }
  await mkdir(join(root, 'inbox', name), { recursive: true });
}

/** A template's saved queries go where the console lists them. */
function placeInWorkspace(template: string, file: string): string {
  const folder = `pipelines/${template}/`;
  return file.startsWith(`${folder}${QUERIES}/`) ? file.slice(folder.length) : file;
}

async function ignoreInGit(root: string): Promise<void> {
  const path = join(root, '.gitignore');
  const existing = await readFile(path, 'utf8').catch(() => '');
  const missing = IGNORED.filter((entry) => !existing.split(/\r?\n/).includes(entry));
  const separator = existing === '' || existing.endsWith('\n') ? '' : '\n';
  await writeFile(path, separator + missing.map((entry) => `${entry}\n`).join(''), { flag: 'a' });
}
