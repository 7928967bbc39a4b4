import { z } from 'zod';
import { collectProblems, type Place, type Problem } from '../../errors.ts';
import { isMapping } from '../../workspace/dbt/base-context.ts';
import type { DbtProject } from '../../workspace/dbt/project.ts';
import type { TableProperties, TestDeclaration } from '../../workspace/properties.ts';
import type { KeyPath } from '../../workspace/validate.ts';
import { YamlFile } from '../../workspace/yaml-file.ts';
import { folderConfig, foldersOf, mergeConfigs, testConfig, type Config } from './config.ts';

// dbt's property files. They allow many keys that only describe, so unknown ones pass.

const settings = z.record(z.string(), z.unknown());
const tests = z.array(z.union([z.string(), settings])).nullish();
const name = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const described = z.looseObject({
  name,
  description: z.coerce.string().nullish(),
  tests,
  data_tests: tests,
  config: settings.nullish(),
  meta: settings.nullish(),
});
const entrySchema = described.extend({
  columns: z.array(described).nullish(),
  relation: z.string().optional(),
});
const entries = z.array(entrySchema).nullish();
const fileSchema = z.looseObject({
  models: entries,
  seeds: entries,
  snapshots: entries,
  tests: entries,
  data_tests: entries,
  sources: z.array(described.extend({ tables: entries })).nullish(),
});

const UNSUPPORTED = {
  unit_tests: 'Unit tests are not run.',
  exposures: 'Exposures are not supported.',
  metrics: 'Metrics are not supported.',
  semantic_models: 'Semantic models are not supported.',
  saved_queries: 'Saved queries are not supported.',
};
const TEST_SETTINGS = [
  'severity',
  'where',
  'enabled',
  'tags',
  'warn_if',
  'error_if',
  'fail_calc',
  'limit',
  'store_failures',
  'store_failures_as',
  'meta',
  'alias',
  'schema',
  'database',
];

export interface Entry {
  section: 'models' | 'seeds' | 'snapshots' | 'tests' | 'sources';
  content: z.infer<typeof entrySchema>;
  /** The source that a table belongs to. */
  parent?: z.infer<typeof described>;
  yaml: YamlFile;
  path: KeyPath;
  place: Place;
}

export interface Reader {
  dbt: DbtProject;
  /** Renders the Jinja in a YAML value. */
  render: (value: unknown, place: Place) => unknown;
  problems: Problem[];
  warnings: Problem[];
}

export function readEntries({ dbt, problems, warnings }: Reader): Entry[] {
  const read = (yaml: YamlFile): Entry[] => {
    const file = yaml.parse(fileSchema);
    for (const [key, message] of Object.entries(UNSUPPORTED))
      if (file[key]) warnings.push({ ...yaml.placeOf([key]), message });
    const at = (...path: PropertyKey[]) => ({ yaml, path, place: yaml.placeOf(path) });
    return [
      ...(['models', 'seeds', 'snapshots', 'tests', 'data_tests'] as const).flatMap((key) =>
        (file[key] ?? []).map((content, index): Entry => ({
          section: key === 'data_tests' ? 'tests' : key,
          content,
          ...at(key, index),
        })),
      ),
      ...(file.sources ?? []).flatMap((parent, index) =>
        (parent.tables ?? []).map((content, table): Entry => ({
          section: 'sources',
          content,
          parent,
          ...at('sources', index, 'tables', table),
        })),
      ),
    ];
  };
  return dbt.properties.flatMap(
    ({ file, text }) => collectProblems(problems, () => read(new YamlFile(file, text))) ?? [],
  );
}

export function docBlocks({ docs }: DbtProject): Map<string, string> {
  const blocks = docs.flatMap(({ text }) => [
    ...text.matchAll(/\{%-?\s*docs\s+([\w-]+)\s*-?%\}([^]*?)\{%-?\s*enddocs\s*-?%\}/g),
  ]);
  return new Map(
    blocks.map(([, block = '', body = '']) => [block, body.replace(/\{%-?\s*(end)?raw\s*-?%\}/g, '').trim()]),
  );
}

/** The settings that dbt_project.yml gives to the tests in a file. */
export function folderTestConfig(
  { dbt: { project }, render }: Reader,
  file: string,
  ...names: string[]
): Config {
  const path = [...foldersOf(project, file), ...names];
  return mergeConfigs(
    folderConfig(project, 'tests', path, render),
    folderConfig(project, 'data_tests', path, render),
  );
}

export function describe(entry: Entry, reader: Reader): TableProperties {
  const { content, yaml, path, place } = entry;
  const columns = (content.columns ?? []).map((column, index) => ({
    column,
    path: [...path, 'columns', index],
  }));
  const text = (value: string | null | undefined, at: KeyPath) =>
    value ? String(reader.render(value, yaml.placeOf([...at, 'description']))).trim() : undefined;
  const declared = (owner: z.infer<typeof described>, at: KeyPath, column?: string) =>
    (['data_tests', 'tests'] as const).flatMap((key) =>
      (owner[key] ?? []).flatMap((test, index) =>
        declaration(test, column, yaml.placeOf([...at, key, index]), reader),
      ),
    );
  if ([content, ...(content.columns ?? [])].some((each) => each.constraints))
    reader.warnings.push({
      ...place,
      message: 'Constraints are not enforced.',
      hint: 'Declare them as tests.',
    });
  return {
    description: text(content.description, path),
    columnDescriptions: Object.fromEntries(
      columns.flatMap((each) =>
        each.column.description ? [[each.column.name, text(each.column.description, each.path) ?? '']] : [],
      ),
    ),
    tests: [
      ...columns.flatMap((each) => declared(each.column, each.path, each.column.name)),
      ...declared(content, path),
    ],
    place,
  };
}

function declaration(
  written: string | Config,
  column: string | undefined,
  place: Place,
  reader: Reader,
): TestDeclaration[] {
  const { test_name: named, ...beside } = typeof written === 'string' ? { test_name: written } : written;
  const [qualified = '', body] =
    typeof named === 'string' ? [named, beside] : (Object.entries(beside)[0] ?? []);
  const test = qualified.replace(`${reader.dbt.project.content.name}.`, '').replace(/^dbt\./, '');
  if (test.includes('.')) {
    reader.warnings.push({
      ...place,
      message: `The test ${test} is not run: it is from a dbt package, and packages are not supported.`,
    });
    return [];
  }
  const { config, arguments: listed, ...loose } = isMapping(body) ? body : {};
  // What names a table is evaluated when the test is compiled.
  const given = Object.entries({ ...loose, ...(isMapping(listed) && listed) }).map(
    ([key, value]) =>
      [key, /\b(ref|source)\s*\(/.test(JSON.stringify(value)) ? value : reader.render(value, place)] as const,
  );
  const part = (isSetting: boolean) =>
    Object.fromEntries(given.filter(([key]) => (TEST_SETTINGS.includes(key) && key in loose) === isSetting));
  const { name: title, description: _, column_name: other, ...values } = part(false);
  const rendered = reader.render(config, place);
  const merged = mergeConfigs(
    folderTestConfig(reader, place.file ?? ''),
    part(true),
    isMapping(rendered) ? rendered : {},
  );
  return [
    {
      test,
      column: typeof other === 'string' ? other : column,
      settings: {
        ...(title !== undefined && { name: title }),
        arguments: values,
        config: testConfig(merged),
      },
      place,
    },
  ];
}
