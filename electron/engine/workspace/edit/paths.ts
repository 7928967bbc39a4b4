import { realpath } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { TarnError } from '../../errors.ts';
import { isDeviceName } from '../../storage/disk.ts';
import { followLinks } from '../../storage/follow-links.ts';
import { findProjectFile, isDbtProject } from '../dbt/project-file.ts';
import { SETTINGS_FILE } from '../settings.ts';
import { listEntries, listFiles } from '../text-file.ts';

const EDITABLE_FOLDERS = ['pipelines', 'queries'];
export const MAX_FILE_BYTES = 2 * 1024 * 1024;

const TEXT_FILE = /\.(sql|ya?ml|md|csv|tsv|txt|json)$/i;
const PROJECT_FILES = /^(dbt_project|packages|dependencies|pipeline)\.ya?ml$/;

// What Windows refuses is refused everywhere, so that a workspace can be checked out on any system.
const UNPORTABLE = /[<>:"\\|?*\p{Cc}]|^\.|[. ]$/u;

export function isPortableName(name: string): boolean {
  return name !== '' && Buffer.byteLength(name) <= 255 && !UNPORTABLE.test(name) && !isDeviceName(name);
}

/** Whether this is one of the text files that define a workspace, as opposed to its data or state. */
function isEditable(file: string): boolean {
  return file === SETTINGS_FILE || (isEditableFolder(file) && TEXT_FILE.test(file));
}

function isEditableFolder(folder: string): boolean {
  const parts = folder.split('/');
  return EDITABLE_FOLDERS.includes(parts[0] ?? '') && parts.every(isPortableName);
}

/** The editable files under `folder`, at any depth. `.` is a dbt project that is the workspace itself. */
export async function listWorkspaceFiles(root: string, folder: string): Promise<string[]> {
  if (folder !== '.') {
    if (!isEditableFolder(folder)) throw notEditable(folder);
    return (await listFiles(root, folder)).filter(isEditable);
  }
  const { folders, holds } = await ownProject(root);
  const listed = await Promise.all(folders.map((each) => listFiles(root, each)));
  return [...new Set([...(await listEntries(root)).map(({ name }) => name), ...listed.flat()])].filter(holds);
}

/** Every editable file but tarn.yml. */
export async function listAllWorkspaceFiles(root: string): Promise<string[]> {
  return (
    await Promise.all(['.', ...EDITABLE_FOLDERS].map((folder) => listWorkspaceFiles(root, folder)))
  ).flat();
}

/** The files of a dbt project in the workspace's own folder. Its profile may hold credentials, and is left out. */
async function ownProject(root: string) {
  const isProject = await isDbtProject(root);
  const paths = isProject ? (await findProjectFile(root, '.'))?.paths : undefined;
  const folders = Object.values(paths ?? {}).flat();
  const isInside = (file: string) =>
    folders.some((folder) => file.startsWith(`${folder}/`)) && TEXT_FILE.test(file);
  const holds = (file: string) =>
    isProject && file.split('/').every(isPortableName) && (PROJECT_FILES.test(file) || isInside(file));
  return { folders, holds };
}

async function isEditableIn(root: string, file: string): Promise<boolean> {
  return isEditable(file) || (await ownProject(root)).holds(file);
}

/** Where an editable file is or would be, after links. A link may lead only to another editable file. */
export async function locate(root: string, file: string): Promise<string> {
  if (!(await isEditableIn(root, file))) throw notEditable(file);
  const path = await followLinks(join(root, file));
  const inside = relative(await realpath(root), path).replaceAll(sep, '/');
  if (await isEditableIn(root, inside)) return path;
  throw new TarnError('usage', "This is a link to something other than the workspace's own files.", {
    file,
    hint: 'Edit it where it really is, or replace the link with a copy.',
  });
}

function notEditable(file: string): TarnError {
  return new TarnError('usage', `"${file}" is not a file that the workbench edits.`, {
    hint: 'It edits tarn.yml, a dbt project, and the text files under pipelines/ and queries/. A name cannot start with a dot or hold < > : " \\ | ? *.',
  });
}

export function tooLarge(file: string): TarnError {
  return new TarnError('unsupported', 'This file is over 2 MB, which is too large to edit here.', { file });
}
