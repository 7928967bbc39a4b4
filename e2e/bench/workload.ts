import { createReadStream, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { copyFile, link } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fingerprint } from '../../electron/engine/plan/fingerprint.ts';
import { cliPath } from '../support/cli.ts';
import { projectRoot } from '../support/paths.ts';
import { cacheFolder, freshFolder, workFolder } from './folders.ts';
import { timeProcess } from './process.ts';
import { NAMES } from './report/results.ts';

/** Gives about 200,000 events a day. */
const ORDERS_A_DAY = 50_000;

/** A bundled pipeline and the files that it is to load. */
export interface Workload {
  name: string;
  pipeline: string;
  /** The source that the files go to. */
  source: string;
  files: string[];
}

export const tarnEnvironment = { TARN_HOME: join(workFolder, 'home'), NO_COLOR: '1' };

export function timeTarn(root: string, ...args: string[]) {
  return timeProcess(process.execPath, [cliPath, ...args, '-w', root], { env: tarnEnvironment });
}

export async function initWorkspace(name: string, ...flags: string[]): Promise<string> {
  const root = freshFolder(name);
  await timeTarn(root, 'init', root, ...flags);
  return root;
}

/** The first days of generated events. They are kept until the generator changes. */
export async function ecommerce(days: number): Promise<Workload> {
  const generators = join(projectRoot, 'pipelines', 'ecommerce', 'generators');
  const recipe = filesIn(generators).map((file) => readFileSync(file, 'utf8'));
  const folder = join(cacheFolder, 'input', `ecommerce-${fingerprint([recipe, ORDERS_A_DAY])}`);
  const missing = days - filesIn(folder).length;
  if (missing > 0) {
    console.error(`Generating ${missing} of ${days} days of events...`);
    const root = await initWorkspace('generator', '--template', 'ecommerce', '--no-sample');
    await timeTarn(root, 'generate', `--days=${missing}`, `--volume=${ORDERS_A_DAY}`, `--output=${folder}`);
  }
  const files = filesIn(folder).slice(0, days);
  // Otherwise whoever runs first would pay for the disk.
  for (const file of files) await createReadStream(file, { highWaterMark: 1 << 22 }).forEach(() => {});
  return { name: NAMES.build(days), pipeline: 'ecommerce', source: 'bronze.ecommerce_sales', files };
}

export async function weather(): Promise<Workload> {
  const root = await initWorkspace('weather-sample', '--template', 'weather');
  const files = filesIn(join(root, 'inbox', 'weather', 'sample'));
  return { name: NAMES.weather, pipeline: 'weather', source: 'bronze.openweather', files };
}

export function sizeOf({ files }: Workload): number {
  return files.reduce((total, file) => total + statSync(file).size, 0);
}

/** A workspace that has never run, with the workload's files in its inbox. */
export async function workspaceFor(workload: Workload): Promise<string> {
  const root = await initWorkspace('tarn', '--template', workload.pipeline, '--no-sample');
  await deliver(root, workload);
  return root;
}

/** Adds the files that the inbox lacks. */
export async function deliver(root: string, { pipeline, files }: Workload): Promise<void> {
  const inbox = join(root, 'inbox', pipeline, 'sample');
  mkdirSync(inbox, { recursive: true });
  for (const file of files) {
    const target = join(inbox, basename(file));
    if (!existsSync(target)) await link(file, target).catch(() => copyFile(file, target));
  }
}

function filesIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .filter((name) => !name.startsWith('.'))
    .sort()
    .map((name) => join(folder, name));
}
