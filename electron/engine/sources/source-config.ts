import { z } from 'zod';
import { matchConfig } from './files/match-config.ts';
import { PROVENANCE_COLUMNS } from './files/provenance.ts';
import { httpConfig } from './http/http-config.ts';
import { KAFKA_COLUMNS, kafkaConfig } from './kafka/kafka-config.ts';
import { readOptionsShape } from './readers/read-options.ts';
import { streamConfig } from './stream-config.ts';

export { readOptionsShape };

const pattern = z
  .string()
  .min(1)
  .refine((glob) => !/^!?(\/|[a-z]:[\\/])|(^|\/)\.\.(\/|$)/i.test(glob), {
    error: "A pattern is relative to the pipeline's inbox folder, and cannot leave it.",
  });

const filesConfig = z.strictObject({
  path: z
    .union([pattern, z.array(pattern).min(1)])
    .optional()
    .describe(
      'A glob, or a list of globs, under inbox/<pipeline>/. Case is ignored, a glob without a slash matches at any depth, and a leading ! excludes. Default: every file.',
    ),
  match: matchConfig.optional(),
  ...readOptionsShape,
});

/** The keys of one entry under `sources:` in pipeline.yml that say what to read, and how. */
export const sourceConfigShape = {
  keep: z
    .enum(['columns', 'record', 'raw', 'cells'])
    .default('columns')
    .describe(
      'columns: one typed column for each field. record: one text column, holding each record as a JSON object. raw: one text column, holding each message, reply or line as it came. cells: one row for each cell of a workbook or a CSV file.',
    ),
  files: filesConfig
    .optional()
    .describe(
      'Which inbox files to load, and how. Default: every file, or none if the source has http or kafka.',
    ),
  http: httpConfig.optional().describe('Requests whose replies are loaded.'),
  stream: streamConfig
    .optional()
    .describe('Lets the source be started as a stream of micro-batches: true, or its settings.'),
  kafka: kafkaConfig.optional().describe('A topic whose messages are loaded.'),
  add_columns: z
    .record(
      z
        .string()
        .refine(
          (name) => ![...PROVENANCE_COLUMNS, ...Object.keys(KAFKA_COLUMNS)].includes(name.toLowerCase()),
          'Every load has this column already.',
        ),
      z.string().min(1),
    )
    .optional()
    .describe('More columns, each an SQL expression over the loaded row.'),
  partition_by: z
    .union([z.string().transform((name) => [name]), z.array(z.string())])
    .optional()
    .describe('The columns by which the table is split into folders.'),
  iceberg: z.boolean().optional().describe('Whether the table is also published for Iceberg readers.'),
};

export type SourceConfig = z.infer<z.ZodObject<typeof sourceConfigShape>> & {
  columns?: { name: string; data_type?: string }[] | null;
};

export function readsInbox({ files, http, kafka }: SourceConfig): boolean {
  return files !== undefined || (http === undefined && kafka === undefined);
}
