import { homedir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { z } from 'zod';
import { collectProblems, TarnError, type Place } from '../../errors.ts';
import { readTextFile } from '../text-file.ts';
import { YamlFile } from '../yaml-file.ts';
import { baseContext, renderYaml, type Environment } from './base-context.ts';
import type { ProjectFile } from './project-file.ts';

const PROFILES_FILE = 'profiles.yml';

const profileSchema = z.looseObject({
  target: z.string().default('default'),
  outputs: z.record(z.string(), z.record(z.string(), z.unknown())),
});

export interface Profile {
  name: string;
  /** The target when none is asked for. */
  chosen: string;
  /** The default target when no environment variable is set, which therefore never changes between runs. */
  usual: string;
  /** Unrendered: only the target in use may need its environment variables. */
  outputs: Record<string, Record<string, unknown>>;
  placeOf(...path: string[]): Place;
}

/** Looks where dbt does: in DBT_PROFILES_DIR, or else the project and then ~/.dbt. */
export async function loadProfile(
  root: string,
  project: ProjectFile,
  environment: Environment = process.env,
): Promise<Profile | undefined> {
  const own = posix.join(posix.dirname(project.file), PROFILES_FILE);
  const given = environment.DBT_PROFILES_DIR;
  const candidates = given ? [resolve(given, PROFILES_FILE)] : [own, join(homedir(), '.dbt', PROFILES_FILE)];
  for (const file of candidates) {
    const found = await readTextFile(file === own ? root : '', file).catch((error: unknown) => {
      if (!(error instanceof TarnError) || error.code !== 'not-found') throw error;
    });
    if (!found) continue;
    const yaml = new YamlFile(file, found.text);
    const rendered = (text: unknown, variables: Environment, place: Place) =>
      String(renderYaml(text, baseContext(variables), place));
    const name = rendered(
      project.content.profile ?? project.content.name,
      environment,
      project.yaml.placeOf(['profile']),
    );
    const profile = yaml.parse(z.object({ [name]: profileSchema.optional() }))[name];
    if (!profile) return undefined;
    const placeOf = (...path: string[]) => yaml.placeOf([name, ...path]);
    const [first = ''] = Object.keys(profile.outputs);
    const targetWith = (variables: Environment) =>
      collectProblems([], () => rendered(profile.target, variables, placeOf('target')));
    const chosen = environment.DBT_TARGET ?? targetWith(environment) ?? first;
    return { name, chosen, usual: targetWith({}) ?? first, outputs: profile.outputs, placeOf };
  }
  return undefined;
}
