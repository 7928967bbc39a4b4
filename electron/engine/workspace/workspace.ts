import { join } from 'node:path';
import { collectProblems, TarnError, type Problem } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { activeTarget, type Target } from './active-target.ts';
import { isDbtProject } from './dbt/project-file.ts';
import { loadDbtPipeline } from './dbt/project.ts';
import { paramValueSchema, resolveParams } from './params.ts';
import { loadPipeline, type Drafts, type Pipeline } from './pipeline.ts';
import { loadSettings, SETTINGS_FILE, type Settings } from './settings.ts';
import { listEntries } from './text-file.ts';

export interface Workspace {
  root: string;
  settings: Settings;
  target: Target;
  pipelines: Pipeline[];
  problems: Problem[];
}

export async function loadWorkspace(root: string, drafts?: Drafts): Promise<Workspace> {
  const settings = await loadSettings(root);
  const target = await activeTarget(root, settings);
  const own = (await isDbtProject(root)) ? [await loadDbtPipeline(root, '.', target.name, drafts)] : [];
  const folders = (await listEntries(join(root, 'pipelines'))).filter((entry) => entry.isDirectory);
  const nested = await Promise.all(
    folders.map(async ({ name }) =>
      (await isDbtProject(join(root, 'pipelines', name)))
        ? loadDbtPipeline(root, `pipelines/${name}`, target.name, drafts)
        : loadPipeline(root, name, drafts),
    ),
  );
  const pipelines = [...own, ...nested.filter((pipeline) => !isNamesake(pipeline, own[0]))];
  applyTargetParams(pipelines, target);
  return { root, settings, target, pipelines, problems: pipelines.flatMap((pipeline) => pipeline.problems) };
}

/** A dbt project that is the workspace keeps its dashboards under pipelines/, in a folder of its own name. */
function isNamesake(pipeline: Pipeline, project: Pipeline | undefined): boolean {
  if (pipeline.name !== project?.name) return false;
  if (pipeline.dbt || [pipeline.models, pipeline.seeds, pipeline.sources].some(({ length }) => length > 0)) {
    const message = "This pipeline has the name of the workspace's dbt project.";
    project.problems.push({ file: pipeline.directory, message, hint: 'Rename its folder.' });
  }
  return true;
}

/** A target's params become the defaults. A dbt project takes them all, since its vars need no declaring. */
function applyTargetParams(pipelines: readonly Pipeline[], target: Target): void {
  for (const [name, value] of Object.entries(target.params)) {
    const declared = (pipeline: Pipeline) => pipeline.params.find((param) => param.name === name);
    const takers = pipelines.filter((pipeline) => pipeline.dbt || declared(pipeline));
    for (const pipeline of takers) {
      const param = declared(pipeline);
      const convert = () =>
        paramValueSchema.parse(resolveParams(pipeline.params, { [name]: value }).get(name));
      const converted = collectProblems(pipeline.problems, convert, { file: SETTINGS_FILE });
      if (!param) pipeline.params.push({ name, default: value });
      else if (converted !== undefined) param.default = converted;
    }
    if (takers.length > 0 || pipelines.some(({ problems }) => problems.length > 0)) continue;
    const message = `The target ${target.name} sets the param "${name}", which no pipeline declares.`;
    const hint = suggest(
      name,
      pipelines.flatMap(({ params }) => params.map((param) => param.name)),
    );
    for (const { problems } of pipelines) problems.push({ file: SETTINGS_FILE, message, hint });
  }
}

/** The named pipeline, or all of them. */
export function choosePipelines({ pipelines }: Workspace, name: string | undefined): Pipeline[] {
  if (name === undefined) return pipelines;
  const pipeline = pipelines.find((candidate) => candidate.name.normalize() === name.normalize());
  if (pipeline) return [pipeline];
  const names = pipelines.map((candidate) => candidate.name);
  throw new TarnError('usage', `There is no pipeline "${name}".`, {
    hint: suggest(name, names) ?? 'A pipeline is a folder under pipelines/.',
  });
}
