import { z } from 'zod';
import { sourceConfigShape, type SourceConfig } from '../sources/source-config.ts';
import { isValidName, NAME_RULE, tableName, type TableName } from '../table-name.ts';
import { orchestrationShape, toOrchestration, type Orchestration } from './orchestration.ts';
import { paramsSchema, toParams, type Param } from './params.ts';
import { tablePropertiesShape, toTableProperties, type TableProperties } from './properties.ts';
import { retentionSchema, type Retention } from './retention.ts';
import { s3AddressSchema } from './storage-settings.ts';
import type { TextFile } from './text-file.ts';
import { YamlFile } from './yaml-file.ts';

const sourceSchema = z.strictObject({ ...sourceConfigShape, ...tablePropertiesShape });

export const pipelineFileSchema = z.strictObject({
  description: z.string().nullish(),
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
  config: SourceConfig;
  properties: TableProperties;
}

export interface PipelineFile {
  description?: string;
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
  const { description, params, inbox, sources, iceberg, retention, ...rest } = yaml.parse(pipelineFileSchema);
  return {
    description: description?.trim(),
    params: toParams(params ?? {}),
    iceberg,
    retention: retention ?? undefined,
    inbox: inbox ?? undefined,
    orchestration: toOrchestration(rest, toParams(params ?? {}), yaml),
    sources: Object.entries(sources ?? {}).map(([key, source]) => ({
      name: tableName('bronze', key),
      config: source,
      properties: toTableProperties(source, yaml, ['sources', key]),
    })),
  };
}
