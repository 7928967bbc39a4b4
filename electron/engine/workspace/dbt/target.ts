import { posix } from 'node:path';
import { identifier, literal } from '../../compute/sql.ts';
import { TarnError, type Place, type Problem } from '../../errors.ts';
import { baseContext, isMapping, renderYaml } from './base-context.ts';
import { fromPlain, str } from './jinja/values.ts';
import type { Profile } from './profile.ts';
import type { ProjectFile } from './project-file.ts';

export interface DbtTarget {
  /** What templates read as `target`. */
  values: { name: string; schema: string; database: string } & Record<string, unknown>;
  /** dbt's own database, relative to the project, if it exists. */
  databaseFile?: string;
  /** The profile's `settings`, as statements. */
  settings: { sql: string; place: Place }[];
}

export const BUILT_IN_EXTENSIONS = ['parquet', 'json', 'icu', 'autocomplete'];

const UNSUPPORTED = [
  'attach',
  'plugins',
  'secrets',
  'filesystems',
  'module_paths',
  'remote',
  'config_options',
  'use_credential_provider',
];

export function describeTarget(
  project: ProjectFile,
  profile: Profile | undefined,
  wanted: string | undefined,
  warnings: Problem[],
): DbtTarget {
  if (!profile) {
    const message = 'No profiles.yml has this profile, so the target is dev and the schema is main.';
    warnings.push({
      ...project.yaml.placeOf(['profile']),
      message,
      hint: 'Put one in the project folder, DBT_PROFILES_DIR or ~/.dbt.',
    });
    return {
      values: { name: wanted ?? 'dev', schema: 'main', database: 'memory', type: 'duckdb' },
      settings: [],
    };
  }
  const name = wanted ?? profile.chosen;
  const output = Object.hasOwn(profile.outputs, name) ? profile.outputs[name] : undefined;
  if (!output) {
    throw new TarnError('invalid', `The profile ${profile.name} has no target "${name}".`, {
      ...profile.placeOf('outputs'),
      hint: `Choose from: ${Object.keys(profile.outputs).join(', ')}.`,
    });
  }
  const placeOf = (key: string) => profile.placeOf('outputs', name, key);
  // Keys are rendered one by one, so that credentials are never read.
  const value = (key: string) => renderYaml(output[key], baseContext(process.env), placeOf(key));
  const text = (key: string, fallback: string) => str(fromPlain(value(key) ?? fallback));
  const type = text('type', 'duckdb');
  if (type !== 'duckdb') {
    warnings.push({
      ...placeOf('type'),
      message:
        type === 'spark'
          ? `The target ${name} is for spark, but its connection is not used. Models run on DuckDB unless the engine is spark, and tarn.yml names the cluster.`
          : `The target ${name} is for ${type}. Its models run on DuckDB, and nothing connects to ${type}.`,
    });
  }
  for (const key of UNSUPPORTED.filter((each) => output[each])) {
    warnings.push({
      ...placeOf(key),
      message: `The profile's ${key} is not supported, and a model that relies on it fails.`,
    });
  }
  for (const extension of [output.extensions ?? []].flat()) {
    const named = str(fromPlain(isMapping(extension) ? extension.name : extension));
    if (!BUILT_IN_EXTENSIONS.includes(named))
      warnings.push({
        ...placeOf('extensions'),
        message: `The extension ${named} is not available, and a model that uses it fails.`,
      });
  }
  const path = text('path', ':memory:').replace(/\?.*/, '');
  const isLocal = !/^(:memory:|\w{2,}:)/.test(path);
  const database = text('database', isLocal ? posix.parse(path.replaceAll('\\', '/')).name : 'memory');
  const settings = Object.entries(isMapping(output.settings) ? output.settings : {}).map(([key, setting]) => {
    const given = /^(s3|azure|http)_/.test(key)
      ? ''
      : renderYaml(setting, baseContext(process.env), placeOf('settings'));
    return { sql: `SET ${identifier(key)} = ${literal(str(fromPlain(given)))}`, place: placeOf('settings') };
  });
  const threads = Number(text('threads', '1'));
  return {
    values: {
      name,
      target_name: name,
      profile_name: profile.name,
      type: 'duckdb',
      schema: text('schema', 'main'),
      database,
      path,
      threads,
    },
    ...(isLocal && { databaseFile: path }),
    settings,
  };
}
