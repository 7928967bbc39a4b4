import { join, posix } from 'node:path';
import { ownProjectName } from '../workspace/dbt/project-file.ts';
import { listEntries, readTextFile, type TextFile } from '../workspace/text-file.ts';

/** A pipeline's `pipeline.yml` alone. Loading the whole workspace every second would cost far more. */
export async function readManifest(root: string, pipeline: string): Promise<TextFile | undefined> {
  const directory = pipeline === (await ownProjectName(root)) ? '.' : `pipelines/${pipeline}`;
  const entry = (await listEntries(join(root, directory))).find(({ name }) => /^pipeline\.ya?ml$/.test(name));
  return entry && readTextFile(root, posix.join(directory, entry.name));
}

export async function pipelineNames(root: string): Promise<string[]> {
  const folders = (await listEntries(join(root, 'pipelines'))).filter((entry) => entry.isDirectory);
  const own = await ownProjectName(root);
  return [...new Set([...(own ? [own] : []), ...folders.map(({ name }) => name)])];
}
