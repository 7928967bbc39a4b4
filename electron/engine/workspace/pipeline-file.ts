import { z } from 'zod';
import { ENGINES, type Engine } from '../engines.ts';
import { sourceConfigShape, type SourceConfig } from '../sources/source-config.ts';
import { isValidName, NAME_RULE, tableName, type TableName } from '../table-name.ts';
import { orchestrationShape, toOrchestration, type Orchestration } from './orchestration.ts';
import { paramsSchema, toParams, type Param } from './params.ts';
import { tablePropertiesShape, toTableProperties, type TableProperties } from './properties.ts';
import { retentionSchema, type Retention } from './retention.ts';
import { s3AddressSchema } from './storage-settings.ts';
import type { TextFile } from './text-file.ts';
import { YamlFile } from './yaml-file.ts';

const sourceSchema = z.strictObject({
  ...sourceConfigShape,
  ...tablePropertiesShape,
  engine: z.enum(ENGINES).optional().describe("What loads its files. Default: the pipeline's engine."),
});

export const pipelineFileSchema = z.strictObject({
  description: z.string().nullish(),
  engine: z.enum(ENGINES).optional().describe('What runs its steps. Default: duckdb.'),
  params: paramsSchema.nullish().describe('Values that models read with var(), and that a run can override.'),
  inbox: s3AddressSchema
    .nullish()
    .describe('Where its files land, as s3://bucket/prefix. Default: inbox/<pipeline>/.'),
  sources: z
    .record(
      z.string().refine(isValidName, `This cannot name a table.\n${NAME_RULE}`),
      z.preprocess((source) => source ?? {}, sourceSchema),
    )
    .nullish()
    .describe('Where rows come from. Each key becomes a bronze table.'),
  iceberg: z.boolean().optional().describe('Whether its tables are also published for Iceberg readers.'),
  retention: retentionSchema
    .nullish()
    .describe('How long rows and old versions are kept. Maintenance applies it.'),
  ...orchestrationShape,
});

export interface Source {
  name: TableName;
  engine?: Engine;
  config: SourceConfig;
  properties: TableProperties;
}

export interface PipelineFile {
  description?: string;
  engine?: Engine;
  params: Param[];
  /** An S3 address, which takes the place of the pipeline's folder in `inbox/`. */
  inbox?: string;
  sources: Source[];
  iceberg?: boolean;
  orchestration?: Orchestration;
  retention?: Retention;
}

export function readPipelineFile({ file, text }: TextFile): PipelineFile {
  const yaml = new YamlFile(file, text);
  const { description, engine, params, inbox, sources, iceberg, retention, ...rest } =
    yaml.parse(pipelineFileSchema);
  return {
    description: description?.trim(),
    params: toParams(params ?? {}),
    engine,
    iceberg,
    retention: retention ?? undefined,
    inbox: inbox ?? undefined,
    orchestration: toOrchestration(rest, toParams(params ?? {}), yaml),
    sources: Object.entries(sources ?? {}).map(([key, { engine: own, ...source }]) => ({
      name: tableName('bronze', key),
      engine: own,
      config: source,
      properties: toTableProperties(source, yaml, ['sources', key]),
    })),
  };
}
