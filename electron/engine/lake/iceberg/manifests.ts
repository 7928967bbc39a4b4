import { z } from 'zod';
import { TarnError } from '../../errors.ts';
import type { Storage } from '../../storage/storage.ts';
import { partitionSlot, readAvro } from './avro.ts';
import { readPart, type TableMetadata } from './metadata.ts';

const DELETED = 2;
const POSITION_DELETES = 1;
const EQUALITY_DELETES = 2;

const manifestSchema = z.looseObject({
  manifest_path: z.string(),
  manifest_length: z.bigint().optional(),
  partition_spec_id: z.int().optional(),
  sequence_number: z.bigint().default(0n),
});

const entrySchema = z.object({
  status: z.int(),
  sequence_number: z.bigint().nullish(),
  data_file: z.object({
    content: z.int().default(0),
    file_path: z.string(),
    file_format: z.string(),
    partition: z.custom<Record<string, unknown>>((value) => value instanceof Object),
    record_count: z.bigint(),
    file_size_in_bytes: z.bigint(),
  }),
});

export type Manifest = z.infer<typeof manifestSchema>;

export interface LiveFile {
  /** As the table records it, which is how delete files name it. */
  address: string;
  /** In the table's storage. */
  path: string;
  sequence: bigint;
  rows: number;
  bytes: number;
  /** The values of identity partitions as Avro has them, by the id of their column. */
  constants: Map<number, unknown>;
}

export interface LiveFiles {
  data: LiveFile[];
  deletes: LiveFile[];
}

export function readManifestList(storage: Storage, path: string): Promise<Manifest[]> {
  return readPart(storage, path, async (content) =>
    z.array(manifestSchema).parse((await readAvro(content)).records),
  );
}

/** The files of the current snapshot. */
export async function liveFiles(storage: Storage, table: TableMetadata): Promise<LiveFiles> {
  const list = table.snapshot?.['manifest-list'];
  const manifests = list
    ? await readManifestList(storage, pathWithin(storage, table, list))
    : (table.snapshot?.manifests ?? []).map((path) => manifestSchema.parse({ manifest_path: path }));
  const live: LiveFiles = { data: [], deletes: [] };
  for (const manifest of manifests) {
    await readPart(storage, pathWithin(storage, table, manifest.manifest_path), async (content) => {
      // Avro has no footer, so a file cut between two blocks would read as a shorter one.
      if (content.length < (manifest.manifest_length ?? 0)) throw new Error('it is cut short');
      const { meta, records } = await readAvro(content);
      const specId = manifest.partition_spec_id ?? Number(meta.get('partition-spec-id') ?? 0);
      const spec = table.specs.find((each) => each['spec-id'] === specId);
      if (!spec) throw new Error(`the table has no partition spec ${specId}`);
      const identities = spec.fields.filter(({ transform }) => transform === 'identity');
      for (const record of records) {
        const { status, sequence_number, data_file: file } = entrySchema.parse(record);
        if (status === DELETED) continue;
        requireReadable(file);
        live[file.content === POSITION_DELETES ? 'deletes' : 'data'].push({
          address: file.file_path,
          path: pathWithin(storage, table, file.file_path),
          sequence: sequence_number ?? manifest.sequence_number,
          rows: Number(file.record_count),
          bytes: Number(file.file_size_in_bytes),
          constants: new Map(
            identities.map((field) => [field['source-id'], file.partition[partitionSlot(field['field-id'])]]),
          ),
        });
      }
    });
  }
  return live;
}

function requireReadable({
  content,
  file_format,
  file_path,
}: z.infer<typeof entrySchema>['data_file']): void {
  if (content >= EQUALITY_DELETES) {
    throw new TarnError('unsupported', 'This Iceberg table has equality deletes, which Tarn cannot read.', {
      file: file_path,
      hint: 'Compact it with the engine that writes it (rewrite_data_files in Spark).',
    });
  }
  if (file_format.toUpperCase() !== 'PARQUET') {
    throw new TarnError(
      'unsupported',
      `This Iceberg table has ${file_format} files; Tarn reads only Parquet.`,
      {
        file: file_path,
      },
    );
  }
}

/** Addresses are absolute. Taking them relative to the recorded location lets a table be moved or copied. */
function pathWithin(storage: Storage, { location }: TableMetadata, address: string): string {
  const file = plain(address);
  const root = [location, storage.locate('')].map(plain).find((each) => file.startsWith(`${each}/`));
  const path = root === undefined ? undefined : file.slice(root.length + 1);
  if (path !== undefined && !path.split('/').includes('..')) return path;
  throw new TarnError('unsupported', `This Iceberg table has a file outside its folder, ${location}.`, {
    file: address,
    hint: 'Tarn reads only the files inside the folder that is attached.',
  });
}

/** One spelling of an address: writers differ in schemes and slashes. */
function plain(address: string): string {
  return address
    .replace(/^file:/, '')
    .replace(/^s3[an]:/, 's3:')
    .replace(/[\\/]+/g, '/')
    .replace(/^\/(?=[a-z]:)|\/$/gi, '');
}
