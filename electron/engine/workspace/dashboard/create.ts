import { join } from 'node:path';
import { stringify } from 'yaml';
import { parseDashboard, type WrittenTile } from './dashboards.ts';
import { writeWorkspaceFile } from '../edit/files.ts';
import { listEntries } from '../text-file.ts';

/** Writes a new dashboard, named after its title, and its pipeline too if there is no such folder yet. */
export async function createDashboard(root: string, pipeline: string, title: string, tiles: WrittenTile[]) {
  const folder = `pipelines/${pipeline}`;
  const taken = (await listEntries(join(root, folder, 'dashboards'))).map(({ name }) => name.toLowerCase());
  const stem = fileStem(title);
  let name = `${stem}.yml`;
  for (let count = 2; taken.includes(name); count++) name = `${stem}-${count}.yml`;

  const found = { id: `${pipeline}/${name}`, pipeline, file: `${folder}/dashboards/${name}`, title };
  const text = stringify({ title, ...(tiles.length > 0 && { tiles }) }, { lineWidth: 0 });
  parseDashboard(found, text);
  if ((await listEntries(join(root, folder))).length === 0) {
    await writeWorkspaceFile(root, `${folder}/pipeline.yml`, 'description: Dashboards.\n', null);
  }
  await writeWorkspaceFile(root, found.file, text, null);
  return found;
}

function fileStem(title: string): string {
  const plain = title.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const stem =
    plain
      .slice(0, 60)
      .match(/[a-z0-9]+/g)
      ?.join('-') ?? 'dashboard';
  // Windows keeps these names for devices.
  return /^(con|prn|aux|nul|com\d|lpt\d)$/.test(stem) ? `${stem}-dashboard` : stem;
}
