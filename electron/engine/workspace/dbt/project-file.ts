import { posix } from 'node:path';
import { z } from 'zod';
import { TarnError } from '../../errors.ts';
import { listEntries, readTextFile, type TextFile } from '../text-file.ts';
import { YamlFile } from '../yaml-file.ts';

export const PROJECT_FILE = 'dbt_project.yml';

const folderSchema = z
  .string()
  .transform((path) => posix.normalize(path.replaceAll('\\', '/')).replace(/\/$/, ''))
  .refine(
    (path) => !/^(\/|\.\.?(\/|$)|\w:)|\{[{%]/.test(path),
    'This must be a folder inside the project, written without Jinja.',
  );
const folders = z.array(folderSchema).nullish();
const mapping = z.record(z.string(), z.unknown()).nullish();

const projectFileSchema = z.looseObject({
  name: z.string().regex(/^[\p{L}_][\p{L}\p{N}_]*$/u, 'Use letters, digits and underscores.'),
  profile: z.string().nullish(),
  'model-paths': folders,
  'source-paths': folders,
  'seed-paths': folders,
  'data-paths': folders,
  'snapshot-paths': folders,
  'test-paths': folders,
  'macro-paths': folders,
  'analysis-paths': folders,
  'docs-paths': folders,
  'function-paths': folders,
  vars: mapping,
  models: mapping,
  seeds: mapping,
  snapshots: mapping,
  sources: mapping,
  tests: mapping,
  data_tests: mapping,
});

export type ProjectFile = ReturnType<typeof parseProjectFile>;

export function parseProjectFile({ file, text }: TextFile) {
  const yaml = new YamlFile(file, text);
  const content = yaml.parse(projectFileSchema);
  const paths = {
    models: content['model-paths'] ?? content['source-paths'] ?? ['models'],
    seeds: content['seed-paths'] ?? content['data-paths'] ?? ['seeds'],
    snapshots: content['snapshot-paths'] ?? ['snapshots'],
    tests: content['test-paths'] ?? ['tests'],
    macros: content['macro-paths'] ?? ['macros'],
    analyses: content['analysis-paths'] ?? ['analyses'],
    functions: content['function-paths'] ?? ['functions'],
    docs: content['docs-paths'] ?? [],
  };
  return { file, text, yaml, content, paths };
}

export async function isDbtProject(folder: string): Promise<boolean> {
  return (await listEntries(folder)).some(({ name }) => name === PROJECT_FILE);
}

/** The name of the project that is the workspace itself, if there is one. */
export async function ownProjectName(root: string): Promise<string | undefined> {
  return (await isDbtProject(root)) ? (await findProjectFile(root, '.'))?.content.name : undefined;
}

/** Nothing if the folder has no project, or a faulty one, which loading the pipeline reports. */
export async function findProjectFile(root: string, directory: string): Promise<ProjectFile | undefined> {
  try {
    return parseProjectFile(await readTextFile(root, posix.join(directory, PROJECT_FILE)));
  } catch (error) {
    if (error instanceof TarnError) return undefined;
    throw error;
  }
}
