import { z } from 'zod';
import { TarnError, type Place } from '../errors.ts';
import { freshnessShape, freshnessTest } from './freshness.ts';
import type { TextFile } from './text-file.ts';
import type { KeyPath } from './validate.ts';
import { YamlFile } from './yaml-file.ts';

// Descriptions and tests, in the form of dbt's schema.yml.

const settingsSchema = z.record(z.string(), z.unknown());
const testsSchema = z
  .array(z.union([z.string(), z.record(z.string(), settingsSchema.nullable())]))
  .optional();

const describedShape = {
  description: z.string().nullish(),
  data_tests: testsSchema.describe('Tests that must hold before a new version is published.'),
  tests: testsSchema.describe('Another name for data_tests.'),
  meta: settingsSchema.optional(),
};

const columnSchema = z.strictObject({
  name: z.string(),
  data_type: z.string().optional(),
  ...describedShape,
});

export const tablePropertiesShape = {
  ...describedShape,
  ...freshnessShape,
  columns: z.array(columnSchema).nullish(),
};

const entrySchema = z.strictObject({
  name: z.string(),
  config: settingsSchema.optional(),
  ...tablePropertiesShape,
});

export const propertiesFileSchema = z.strictObject({
  version: z.literal(2).optional(),
  models: z.array(entrySchema).nullish(),
  seeds: z.array(entrySchema).nullish(),
  snapshots: z
    .array(
      entrySchema.extend({
        relation: z.string().optional().describe("What to keep the history of, as ref('model')."),
      }),
    )
    .nullish(),
});

export interface TestDeclaration {
  /** The generic test, such as `not_null`. */
  test: string;
  column?: string;
  /** Its arguments and config, still mixed as the file has them. */
  settings: Record<string, unknown>;
  place: Place;
}

export interface TableProperties {
  description?: string;
  columnDescriptions: Record<string, string>;
  tests: TestDeclaration[];
  place: Place;
}

export interface ModelProperties extends TableProperties {
  name: string;
  config: Record<string, unknown>;
  /** The list that it is in, if not `models`. */
  section?: 'seeds' | 'snapshots';
  /** The `ref` or `source` call of a snapshot that has no SQL file. */
  relation?: string;
}

type Described = z.infer<z.ZodObject<typeof tablePropertiesShape>>;

export function readPropertiesFile({ file, text }: TextFile): ModelProperties[] {
  const yaml = new YamlFile(file, text);
  const parsed = yaml.parse(propertiesFileSchema);
  return (['models', 'seeds', 'snapshots'] as const).flatMap((key) =>
    (parsed[key] ?? []).map((entry, index) => ({
      name: entry.name,
      config: entry.config ?? {},
      ...(key !== 'models' && { section: key }),
      ...('relation' in entry && typeof entry.relation === 'string' && { relation: entry.relation }),
      ...toTableProperties(entry, yaml, [key, index]),
    })),
  );
}

export function toTableProperties(table: Described, yaml: YamlFile, path: KeyPath): TableProperties {
  const columns = table.columns ?? [];
  const freshness = freshnessTest(table);
  return {
    description: table.description?.trim(),
    columnDescriptions: Object.fromEntries(
      columns.flatMap(({ name, description }) => (description ? [[name, description.trim()]] : [])),
    ),
    tests: [
      ...columns.flatMap((column, index) =>
        declaredTests(column, yaml, [...path, 'columns', index], column.name),
      ),
      ...declaredTests(table, yaml, path),
      ...(freshness ? [{ ...freshness, place: yaml.placeOf([...path, 'freshness']) }] : []),
    ],
    place: yaml.placeOf(path),
  };
}

function declaredTests(owner: Described, yaml: YamlFile, path: KeyPath, column?: string): TestDeclaration[] {
  return (['data_tests', 'tests'] as const).flatMap((key) =>
    (owner[key] ?? []).map((entry, index) => {
      const place = yaml.placeOf([...path, key, index]);
      if (typeof entry === 'string') return { test: entry, column, settings: {}, place };
      const [first, ...others] = Object.entries(entry);
      if (!first || others.length > 0) {
        throw new TarnError('invalid', 'An item of this list must name exactly one test.', {
          ...place,
          hint: "Indent the test's settings under its name.",
        });
      }
      return { test: first[0], column, settings: first[1] ?? {}, place };
    }),
  );
}
