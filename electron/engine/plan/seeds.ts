import { z } from 'zod';
import { collectProblems, type Problem } from '../errors.ts';
import type { TableName } from '../table-name.ts';
import type { Pipeline } from '../workspace/pipeline.ts';
import { validate } from '../workspace/validate.ts';
import type { Catalog } from './catalog.ts';
import { describedTable } from './compile-pipeline.ts';
import { layerConfigs, tagsSchema } from './model-config.ts';
import type { SeedStep } from './step.ts';

const seedConfigSchema = z.strictObject({
  column_types: z.record(z.string(), z.string()).default({}),
  delimiter: z
    .string()
    .regex(/^[^"\r\n]$/, 'A delimiter is one character, and not a quote or a line end.')
    .default(','),
  enabled: z.boolean().default(true),
  tags: tagsSchema,
  iceberg: z.boolean().optional(),
  // These change nothing: the loader has chosen the schema, names are always quoted, and a seed is always replaced whole.
  schema: z.string().nullish(),
  quote_columns: z.boolean().nullish(),
  full_refresh: z.boolean().nullish(),
  meta: z.unknown().optional(),
  docs: z.unknown().optional(),
});

export function planSeeds(
  catalog: Catalog,
  problemsOf: (pipeline: string) => Problem[],
): { step: SeedStep; enabled: boolean }[] {
  return [...catalog.tables.values()].flatMap((table) => {
    if (table.kind !== 'seed') return [];
    const { name, seed, pipeline, place } = table;
    const properties = seedProperties(name, pipeline, catalog);
    const config = collectProblems(problemsOf(pipeline.name), () =>
      validate(
        seedConfigSchema,
        layerConfigs(seed.baseConfig, properties?.config),
        () => properties?.place ?? place,
      ),
    );
    if (!config) return [];
    const step: SeedStep = {
      kind: 'seed',
      engine: 'duckdb',
      name,
      pipeline: pipeline.name,
      file: seed.file,
      description: properties?.description,
      columnDescriptions: properties?.columnDescriptions ?? {},
      tags: config.tags,
      iceberg: config.iceberg,
      columnTypes: config.column_types,
      delimiter: config.delimiter,
      narrowsIntegers: pipeline.dbt !== undefined,
      inputs: [],
      needs: [],
      tests: [],
    };
    return { step, enabled: config.enabled };
  });
}

export function seedProperties(name: TableName, pipeline: Pipeline, catalog: Catalog) {
  return pipeline.properties.find(
    (entry) => collectProblems([], () => describedTable(entry, pipeline, catalog)) === name,
  );
}
