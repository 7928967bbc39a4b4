import { tempDirectory } from '#support/fixtures';
import { openFolder } from '#support/workspace';
import { createWorkspace } from '../../electron/engine/run/sample/create-workspace.ts';

/** A workspace of bundled pipelines, for the current test. */
export async function bundledWorkspace(templates: string[], { sample = false } = {}) {
  const root = tempDirectory();
  await createWorkspace(root, { templates, sample });
  return openFolder(root);
}
