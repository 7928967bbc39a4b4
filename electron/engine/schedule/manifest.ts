import { join } from 'node:path';
import { listEntries, readTextFile, type TextFile } from '../workspace/text-file.ts';

/** A pipeline's `pipeline.yml` alone. Loading the whole workspace every second would cost far more. */
export async function readManifest(root: string, pipeline: string): Promise<TextFile | undefined> {
  const directory = `pipelines/${pipeline}`;
  const entry = (await listEntries(join(root, directory))).find(({ name }) => /^pipeline\.ya?ml$/.test(name));
  return entry && readTextFile(root, `${directory}/${entry.name}`);
}
