import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { removeDirectory, writeFiles } from '../../support/temp.ts';
import { dbtProject } from '../contenders/dbt.ts';
import { freshFolder } from '../folders.ts';
import { largeProject } from '../large-project.ts';
import type { Options } from '../options.ts';
import { type Measure, NAMES } from '../report/results.ts';
import { alternate } from '../rounds.ts';
import { timeTarn } from '../workload.ts';

const MODELS = 1000;

type Project = ReturnType<typeof largeProject>;

export async function planning({ peers, rounds }: Options): Promise<Measure> {
  const project = largeProject();
  const contenders: Parameters<typeof alternate>[2] = [['tarn', await dryRun(project)]];
  if (peers.includes('dbt')) contenders.push(['dbt', await compile(project)]);
  return { name: NAMES.planning, samples: await alternate(NAMES.planning, rounds, contenders) };
}

async function dryRun({ files, sources }: Project) {
  const root = freshFolder('planning');
  const pipeline = join(root, 'pipelines', 'large');
  const declared = sources.map(({ name, columns }) => [name, { columns, files: { path: `${name}/*.csv` } }]);
  writeFiles(root, { 'tarn.yml': '' });
  writeFiles(pipeline, {
    ...files,
    'pipeline.yml': JSON.stringify({ sources: Object.fromEntries(declared) }),
  });
  const plan = () => timeTarn(root, 'run', '--dry-run', '--json');
  await plan();
  return async () => {
    editOneModel(pipeline);
    const { sample, stdout } = await plan();
    expectAll('Tarn', JSON.parse(stdout).steps.length - sources.length);
    return sample;
  };
}

async function compile({ files, sources }: Project) {
  const declared = JSON.stringify({ version: 2, sources: [{ name: 'bronze', tables: sources }] });
  const { root, time } = await dbtProject({ ...files, 'models/sources.yml': declared });
  const compiled = join(root, 'target', 'compiled');
  return async () => {
    editOneModel(root);
    removeDirectory(compiled);
    const sample = await time('compile');
    const written = readdirSync(compiled, { recursive: true, encoding: 'utf8' });
    expectAll('dbt', written.filter((path) => path.endsWith('.sql') && !path.includes('.yml')).length);
    return sample;
  };
}

/** People plan again after an edit, so neither tool may answer from its last result. */
function editOneModel(project: string): void {
  appendFileSync(join(project, 'models', 'staging', 'stg_0.sql'), '\n  and true');
}

function expectAll(tool: string, planned: number): void {
  if (planned !== MODELS) throw new Error(`${tool} planned ${planned} models, not ${MODELS}.`);
}
