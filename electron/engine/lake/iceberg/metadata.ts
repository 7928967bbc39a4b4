import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { z } from 'zod';
import { messageOf, TarnError } from '../../errors.ts';
import type { Storage } from '../../storage/storage.ts';
import { FIRST_PARTITION_ID } from './avro.ts';
import { fieldsSchema } from './schema.ts';

export const METADATA_FOLDER = 'metadata';
export const VERSION_HINT = 'version-hint.text';
export const METADATA_ENDING = /(\.gz)?\.metadata\.json(\.gz)?$/;

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

const snapshotId = z.union([z.string(), z.number()]).transform(String);
const schema = z.object({ 'schema-id': z.int().default(0), fields: fieldsSchema });

const partitionFields = z
  .array(
    z.object({
      name: z.string(),
      transform: z.string(),
      'source-id': z.int(),
      'field-id': z.int().optional(),
    }),
  )
  .transform((fields) =>
    fields.map((field, index) => ({ ...field, 'field-id': field['field-id'] ?? FIRST_PARTITION_ID + index })),
  );

const snapshot = z.object({
  'snapshot-id': snapshotId,
  'timestamp-ms': z.number(),
  'manifest-list': z.string().optional(),
  manifests: z.array(z.string()).optional(),
  summary: z.record(z.string(), z.unknown()).nullish(),
});

/** Version 1 may give one schema and one spec in place of the lists. */
const tableMetadata = z
  .object({
    'table-uuid': z.string().optional(),
    location: z.string(),
    'last-updated-ms': z.number(),
    'last-column-id': z.int(),
    'last-partition-id': z.int().nullish(),
    schema: schema.optional(),
    schemas: z.array(schema).optional(),
    'current-schema-id': z.int().optional(),
    'partition-spec': partitionFields.default([]),
    'partition-specs': z.array(z.object({ 'spec-id': z.int(), fields: partitionFields })).optional(),
    properties: z.record(z.string(), z.string()).default({}),
    'current-snapshot-id': snapshotId.nullish(),
    snapshots: z.array(snapshot).default([]),
  })
  .transform((table) => {
    const current =
      table.schemas?.find((each) => each['schema-id'] === table['current-schema-id']) ?? table.schema;
    if (!current) throw new Error('it lacks its current schema');
    const wanted = table['current-snapshot-id'] ?? '-1';
    const found = table.snapshots.find((each) => each['snapshot-id'] === wanted);
    if (wanted !== '-1' && !(found?.['manifest-list'] ?? found?.manifests)) {
      throw new Error(`it lacks its current snapshot, ${wanted}`);
    }
    return {
      uuid: table['table-uuid'],
      location: table.location,
      updated: table['last-updated-ms'],
      lastColumnId: table['last-column-id'],
      lastPartitionId: table['last-partition-id'] ?? FIRST_PARTITION_ID - 1,
      schema: current,
      specs: table['partition-specs'] ?? [{ 'spec-id': 0, fields: table['partition-spec'] }],
      properties: table.properties,
      snapshot: found,
    };
  });

export type TableMetadata = z.infer<typeof tableMetadata>;
export type PartitionSpec = TableMetadata['specs'][number];

/** JSON in which the numbers that `isExact` picks are given as their text. */
export function parseExactly(json: string, isExact: (number: string) => boolean): unknown {
  return JSON.parse(
    json.replace(STRING_OR_NUMBER, (token) =>
      !token.startsWith('"') && isExact(token) ? `"${token}"` : token,
    ),
  );
}

/** Reads one of a table's own files, and names it in whatever goes wrong. */
export async function readPart<T>(
  storage: Storage,
  path: string,
  parse: (content: Buffer) => Promise<T>,
): Promise<T> {
  const file = storage.locate(path);
  const stored = await storage.read(path);
  if (!stored) {
    throw new TarnError('not-found', 'This file of the Iceberg table is missing.', {
      file,
      hint: 'Its snapshot may have expired, or the table was only partly copied.',
    });
  }
  return parse(stored.content).catch((cause: unknown) => {
    if (cause instanceof TarnError) throw cause;
    const [issue] = cause instanceof z.ZodError ? cause.issues : [];
    const reason = issue ? `${issue.path.join('.')}: ${issue.message}` : messageOf(cause);
    throw new TarnError('invalid', `This file of the Iceberg table is damaged: ${reason}.`, { file, cause });
  });
}

export function readMetadata(storage: Storage, path: string): Promise<TableMetadata> {
  return readPart(storage, path, async (content) => {
    const isGzip = content[0] === 0x1f && content[1] === 0x8b;
    const text = new TextDecoder().decode(isGzip ? await promisify(gunzip)(content) : content);
    const json = parseExactly(text, (number) => !Number.isSafeInteger(Number(number)));
    const version = z.object({ 'format-version': z.int() }).parse(json)['format-version'];
    if (version > 2) {
      throw new TarnError('unsupported', `This is an Iceberg v${version} table; Tarn reads v1 and v2.`, {
        file: storage.locate(path),
      });
    }
    return tableMetadata.parse(json);
  });
}

/** The number in `v3.metadata.json` or `00003-<uuid>.metadata.json`. */
export function versionOf(name: string): number | undefined {
  const digits = /^v?(\d+)(-[\da-f]{8}-[\da-f-]{27})?$/.exec(name.replace(METADATA_ENDING, ''))?.[1];
  return digits !== undefined && METADATA_ENDING.test(name) ? Number(digits) : undefined;
}

/** The path of the metadata file that a table's folder stands for. */
export async function currentMetadataFile(storage: Storage): Promise<string> {
  const hint = (await storage.read(`${METADATA_FOLDER}/${VERSION_HINT}`))?.content.toString().trim();
  const names = (await storage.list(METADATA_FOLDER)).files.filter((name) => METADATA_ENDING.test(name));
  const stems = new Map(names.map((name) => [name.replace(METADATA_ENDING, ''), name]));
  let hinted = hint && (names.includes(hint) ? hint : (stems.get(`v${hint}`) ?? stems.get(hint)));
  // The hint is written after the commit, so it can lag.
  for (let next = Number(hint) + 1; hinted && stems.has(`v${next}`); next++) hinted = stems.get(`v${next}`);
  if (hinted) return `${METADATA_FOLDER}/${hinted}`;

  const versions = names.map((name) => versionOf(name) ?? -1);
  const wanted =
    hint && versions.includes(Number(hint)) ? Number(hint) : versions.reduce((a, b) => Math.max(a, b), -1);
  const candidates = names.filter((_, index) => versions[index] === wanted);
  if (candidates.length === 1) return `${METADATA_FOLDER}/${candidates.join()}`;
  const file = storage.locate(METADATA_FOLDER);
  if (candidates.length === 0)
    throw new TarnError('not-found', 'There is no Iceberg metadata here.', { file });
  throw new TarnError(
    'invalid',
    `Only the table's catalog knows which is current: ${candidates.join(' or ')}.`,
    {
      file,
      hint: 'Attach the metadata file that the catalog names.',
    },
  );
}
