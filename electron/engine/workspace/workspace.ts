import { join } from 'node:path';
import { TarnError, type Problem } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { loadPipeline, type Drafts, type Pipeline } from './pipeline.ts';
import { loadSettings, type Settings } from './settings.ts';
import { listEntries } from './text-file.ts';

export interface Workspace {
  root: string;
  settings: Settings;
  pipelines: Pipeline[];
  problems: Problem[];
}

export async function loadWorkspace(root: string, drafts?: Drafts): Promise<Workspace> {
  const settings = await loadSettings(root);
  const folders = (await listEntries(join(root, 'pipelines'))).filter((entry) => entry.isDirectory);
  const pipelines = await Promise.all(folders.map(({ name }) => loadPipeline(root, name, drafts)));
  return { root, settings, pipelines, problems: pipelines.flatMap((pipeline) => pipeline.problems) };
}

/** The named pipeline, or all of them. */
export function choosePipelines({ pipelines }: Workspace, name: string | undefined): Pipeline[] {
  if (name === undefined) return pipelines;
  const pipeline = pipelines.find((candidate) => candidate.name === name);
  if (pipeline) return [pipeline];
  const names = pipelines.map((candidate) => candidate.name);
  throw new TarnError('usage', `There is no pipeline "${name}".`, {
    hint: suggest(name, names) ?? 'A pipeline is a folder under pipelines/.',
  });
}
