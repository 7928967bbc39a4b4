import { OWN_FILE_PREFIX } from '../scan.ts';
import type { DataFile } from '../snapshot.ts';
import { partitionSlot, writeAvro } from './avro.ts';
import { parseExactly } from './metadata.ts';
import type { PublishedLayout } from './published-layout.ts';
import type { Field } from './schema.ts';
import { avroType, avroValue, boundBytes } from './values.ts';

const ADDED = 1;
const DATA = 0;

/** The snapshot that is being written. */
export interface NewSnapshot {
  id: number;
  sequence: number;
  location: string;
  layout: PublishedLayout;
}

type Statistics = Partial<Record<'minValues' | 'maxValues' | 'nullCount', Record<string, unknown>>>;

const required = (id: number, name: string, type: unknown) => ({ name, type, 'field-id': id });
const optional = (id: number, name: string, type: unknown) => ({
  ...required(id, name, ['null', type]),
  default: null,
});
const record = (name: string, fields: object[]) => ({ type: 'record', name, fields });

/** Avro's own maps have text keys, so a map by field id is an array of pairs. */
function byFieldId(id: number, name: string, keyId: number, valueType: string) {
  const pair = [required(keyId, 'key', 'int'), required(keyId + 1, 'value', valueType)];
  return optional(id, name, {
    type: 'array',
    logicalType: 'map',
    items: record(`k${keyId}_v${keyId + 1}`, pair),
  });
}

const MANIFEST_FILE = record('manifest_file', [
  required(500, 'manifest_path', 'string'),
  required(501, 'manifest_length', 'long'),
  required(502, 'partition_spec_id', 'int'),
  required(517, 'content', 'int'),
  required(515, 'sequence_number', 'long'),
  required(516, 'min_sequence_number', 'long'),
  required(503, 'added_snapshot_id', 'long'),
  required(504, 'added_files_count', 'int'),
  required(505, 'existing_files_count', 'int'),
  required(506, 'deleted_files_count', 'int'),
  required(512, 'added_rows_count', 'long'),
  required(513, 'existing_rows_count', 'long'),
  required(514, 'deleted_rows_count', 'long'),
]);

function entryType(partitionFields: object[]) {
  const dataFile = record('r2', [
    required(134, 'content', 'int'),
    required(100, 'file_path', 'string'),
    required(101, 'file_format', 'string'),
    required(102, 'partition', record('r102', partitionFields)),
    required(103, 'record_count', 'long'),
    required(104, 'file_size_in_bytes', 'long'),
    byFieldId(109, 'value_counts', 119, 'long'),
    byFieldId(110, 'null_value_counts', 121, 'long'),
    byFieldId(125, 'lower_bounds', 126, 'bytes'),
    byFieldId(128, 'upper_bounds', 129, 'bytes'),
  ]);
  return record('manifest_entry', [
    required(0, 'status', 'int'),
    optional(1, 'snapshot_id', 'long'),
    optional(3, 'sequence_number', 'long'),
    optional(4, 'file_sequence_number', 'long'),
    required(2, 'data_file', dataFile),
  ]);
}

function primitives(fields: readonly Field[]): { id: number; name: string; type: string }[] {
  return fields.flatMap(({ id, name, type }) => (typeof type === 'string' ? [{ id, name, type }] : []));
}

/** A manifest of these files, and its record for the manifest list. */
export async function manifestOf(snapshot: NewSnapshot, name: string, files: readonly DataFile[]) {
  const { schema, spec } = snapshot.layout;
  const columns = primitives(schema.fields);
  const partitions = spec.fields.flatMap((field) =>
    columns
      .filter(({ id }) => id === field['source-id'])
      .map((column) => ({ ...column, id: field['field-id'] })),
  );
  const entries = files.map((file) => ({
    status: ADDED,
    snapshot_id: BigInt(snapshot.id),
    data_file: {
      content: DATA,
      file_path: `${snapshot.location}/${file.path}`,
      file_format: 'PARQUET',
      partition: Object.fromEntries(
        partitions.map(({ id, name, type }) => {
          const text = file.add.partitionValues[name];
          return [partitionSlot(id), text ? avroValue(text, type) : null];
        }),
      ),
      record_count: BigInt(file.rows),
      file_size_in_bytes: BigInt(file.add.size),
      ...metrics(file, columns),
    },
    sequence_number: null,
    file_sequence_number: null,
  }));
  const partitionFields = partitions.map(({ id, name, type }) =>
    optional(id, /^[a-z_]\w*$/i.test(name) ? name : partitionSlot(id), avroType(type, `fixed_${id}`)),
  );
  const content = await writeAvro(entryType(partitionFields), entries, {
    schema: JSON.stringify(schema),
    'schema-id': String(schema['schema-id']),
    'partition-spec': JSON.stringify(spec.fields),
    'partition-spec-id': String(spec['spec-id']),
    'format-version': '2',
    content: 'data',
  });
  const listing = {
    manifest_path: `${snapshot.location}/${name}`,
    manifest_length: BigInt(content.length),
    partition_spec_id: spec['spec-id'],
    content: DATA,
    sequence_number: BigInt(snapshot.sequence),
    min_sequence_number: BigInt(snapshot.sequence),
    added_snapshot_id: BigInt(snapshot.id),
    added_files_count: files.length,
    existing_files_count: 0,
    deleted_files_count: 0,
    added_rows_count: files.reduce((sum, { rows }) => sum + BigInt(rows), 0n),
    existing_rows_count: 0n,
    deleted_rows_count: 0n,
  };
  return { content, listing };
}

export function manifestListOf({ id, sequence }: NewSnapshot, listings: readonly object[]): Promise<Buffer> {
  return writeAvro(MANIFEST_FILE, listings, {
    'snapshot-id': String(id),
    'sequence-number': String(sequence),
    'format-version': '2',
  });
}

/** Only Tarn's own statistics are known to be rounded outwards, so another writer's file gets none. */
function metrics({ path, rows, add }: DataFile, columns: ReturnType<typeof primitives>) {
  const isOwn = path.startsWith(OWN_FILE_PREFIX, path.lastIndexOf('/') + 1);
  const statistics = parseExactly((isOwn && add.stats) || '{}', () => true) as Statistics;
  const pairs = (section: keyof Statistics, convert: (text: string, type: string) => unknown) =>
    columns.flatMap(({ id, name, type }) => {
      const value = statistics[section]?.[name];
      return typeof value === 'string' || typeof value === 'boolean'
        ? [{ key: id, value: convert(String(value), type) }]
        : [];
    });
  return {
    value_counts: pairs('nullCount', () => BigInt(rows)),
    null_value_counts: pairs('nullCount', BigInt),
    lower_bounds: pairs('minValues', (text, type) => boundBytes(text, type, 'lower')),
    upper_bounds: pairs('maxValues', (text, type) => boundBytes(text, type, 'upper')),
  };
}
