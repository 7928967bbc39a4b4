import { join } from 'node:path';
import { TarnError } from '../errors.ts';
import { isValidName } from '../table-name.ts';
import { loadProfile, type Profile } from './dbt/profile.ts';
import { findProjectFile } from './dbt/project-file.ts';
import type { ParamValue } from './params.ts';
import { loadSettings, type Settings } from './settings.ts';
import type { StorageSettings } from './storage-settings.ts';
import { declaredLake, declaredStorage, DEFAULT_LAKE } from './targets.ts';
import { listEntries } from './text-file.ts';

export interface Target {
  /** Absent when none was asked for and tarn.yml names no default. */
  name?: string;
  params: Record<string, ParamValue>;
  /** The absolute path of its lake, or its `s3://` address. */
  lake: string;
  storage: StorageSettings;
}

/** By workspace folder. `null` is the default target, whatever TARN_TARGET says. */
const choices = new Map<string, string | null | undefined>();

/** Overrides TARN_TARGET for one workspace, which must not be open. `undefined` withdraws the choice. Returns the last one. */
export function chooseTarget(root: string, name: string | null | undefined) {
  const before = choices.get(root);
  choices.set(root, name);
  return before;
}

/** A process works on one target of a workspace: the chosen one, else that of TARN_TARGET, which `--target` sets. */
export async function activeTarget(root: string, settings?: Settings): Promise<Target> {
  settings ??= await loadSettings(root);
  const { targets = {}, default_target } = settings;
  const choice = choices.get(root);
  const name = (choice === undefined ? process.env.TARN_TARGET : choice) || default_target;
  if (name !== undefined && Object.hasOwn(targets, name)) return namedTarget(root, settings, name);
  const profiles = await dbtProfiles(root);
  const known = [...Object.keys(targets), ...profiles.flatMap(({ outputs }) => Object.keys(outputs))];
  if (name !== undefined && !(known.includes(name) && isValidName(name))) {
    throw new TarnError('usage', `There is no target "${name}".`, {
      hint:
        known.length > 0
          ? `Choose from: ${[...new Set(known)].join(', ')}.`
          : "Declare it under targets: in tarn.yml, or in a dbt project's profiles.yml.",
    });
  }
  // A profile may let an environment variable choose its target, which must not move it into another's lake.
  const wanted = name ?? profiles.find(({ chosen, usual }) => chosen !== usual)?.chosen;
  const isUsual =
    wanted === undefined || (!default_target && profiles.every(({ usual }) => usual === wanted));
  const { storage = {} } = settings;
  if (isUsual) return { name, params: {}, lake: storage.location ?? join(root, DEFAULT_LAKE), storage };
  if (!isValidName(wanted)) throw new TarnError('usage', `"${wanted}" cannot name a target.`);
  return namedTarget(root, settings, wanted);
}

function namedTarget(root: string, settings: Settings, name: string): Target {
  const storage = declaredStorage(settings, name);
  const lake = storage.location ?? join(root, declaredLake(settings, name));
  return { name, params: settings.targets?.[name]?.params ?? {}, lake, storage };
}

/** One name for each lake, the default first. That is `null` if tarn.yml does not name it. */
export async function targetNames(root: string): Promise<(string | null)[]> {
  const { targets = {}, default_target } = await loadSettings(root);
  const profiles = await dbtProfiles(root);
  const hasOwnLake = (name: string) => default_target || profiles.some(({ usual }) => usual !== name);
  const profiled = profiles
    .flatMap(({ outputs }) => Object.keys(outputs))
    .filter((name) => isValidName(name) && hasOwnLake(name));
  return [...new Set([default_target ?? null, ...Object.keys(targets), ...profiled])];
}

/** The folders in which any target keeps tables. */
export async function lakeFolders(root: string): Promise<string[]> {
  const { targets = {} } = await loadSettings(root);
  const declared = Object.values(targets).flatMap((target) => target?.lake ?? []);
  return [DEFAULT_LAKE, 'lakes', ...declared].map((folder) => join(root, folder));
}

async function dbtProfiles(root: string): Promise<Profile[]> {
  const folders = (await listEntries(join(root, 'pipelines'))).map(({ name }) => `pipelines/${name}`);
  const profiles = ['.', ...folders].map(async (directory) => {
    const project = await findProjectFile(root, directory);
    // A faulty profile is reported with its pipeline.
    return project && loadProfile(root, project).catch(() => undefined);
  });
  return (await Promise.all(profiles)).flatMap((profile) => profile ?? []);
}
