import { TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import { allFields } from '../schema/delta-schema.ts';
import type { TableFolder } from '../table-folder.ts';
import type { Metadata, Protocol } from './actions.ts';

const NAIVE_TIMESTAMPS = 'timestampNtz';
const FEATURE_READER = 3;
const FEATURE_WRITER = 7;

/** Before tables listed their features, each writer version implied these on top of the earlier ones. */
const IMPLIED_BY_WRITER = [
  [],
  ['appendOnly', 'invariants'],
  ['checkConstraints'],
  ['changeDataFeed', 'generatedColumns'],
  ['columnMapping'],
  ['identityColumns'],
];

const IMPLEMENTED = new Set([NAIVE_TIMESTAMPS, 'appendOnly', 'changeDataFeed', 'vacuumProtocolCheck']);

const READ_WHEN_ATTACHED = new Set(['columnMapping', 'deletionVectors']);

/** Features that ask nothing of Tarn until the table's metadata puts them to use. */
const IN_USE = new Map<string, (metadata: Metadata) => boolean>([
  ['columnMapping', (metadata) => (setting(metadata, 'delta.columnMapping.mode') ?? 'none') !== 'none'],
  ['checkConstraints', (metadata) => hasKey(metadata.configuration, 'delta.constraints.')],
  ['invariants', (metadata) => hasFieldKey(metadata, 'delta.invariants')],
  ['generatedColumns', (metadata) => hasFieldKey(metadata, 'delta.generationExpression')],
  ['identityColumns', (metadata) => hasFieldKey(metadata, 'delta.identity.')],
]);

export function setting({ configuration }: Metadata, key: string): string | undefined {
  return configuration?.[key]?.toLowerCase();
}

export function checkReadable(
  { name: table, isAttached }: TableFolder,
  protocol: Protocol,
  metadata: Metadata,
): void {
  const version = protocol.minReaderVersion;
  const missing = unimplemented(readerFeatures(protocol), metadata).filter(
    (feature) => feature !== 'v2Checkpoint' && !(isAttached && READ_WHEN_ATTACHED.has(feature)),
  );
  if (metadata.format.provider !== 'parquet') missing.push(`${metadata.format.provider} data files`);
  if (version > FEATURE_READER) missing.push(`reader version ${version}`);
  refuse(table, 'read', missing);
}

export function checkWritable(table: TableName, protocol: Protocol, metadata: Metadata): void {
  const version = protocol.minWriterVersion;
  const missing = unimplemented(writerFeatures(protocol), metadata);
  if (version > FEATURE_WRITER) missing.push(`writer version ${version}`);
  const required = allFields(metadata.schemaString).find(({ nullable }) => !nullable);
  if (required) missing.push(`NOT NULL (on "${required.name}")`);
  refuse(table, 'write', missing);
}

/** The lowest protocol, no lower than `current`, that allows the schema. It is `current` itself if that will do. */
export function protocolFor(schemaString: string, current?: Protocol): Protocol {
  const protocol = current ?? { minReaderVersion: 1, minWriterVersion: 2 };
  const needed = allFields(schemaString).some(({ type }) => type === 'timestamp_ntz');
  if (!needed || readerFeatures(protocol).includes(NAIVE_TIMESTAMPS)) return protocol;
  return {
    minReaderVersion: FEATURE_READER,
    minWriterVersion: FEATURE_WRITER,
    readerFeatures: [...readerFeatures(protocol), NAIVE_TIMESTAMPS],
    writerFeatures: [...(current ? writerFeatures(current) : []), NAIVE_TIMESTAMPS],
  };
}

function readerFeatures({ minReaderVersion, readerFeatures }: Protocol): string[] {
  return minReaderVersion === 2 ? ['columnMapping'] : (readerFeatures ?? []);
}

function writerFeatures({ minWriterVersion, writerFeatures }: Protocol): string[] {
  if (minWriterVersion >= FEATURE_WRITER) return writerFeatures ?? [];
  return IMPLIED_BY_WRITER.slice(0, minWriterVersion).flat();
}

function unimplemented(features: string[], metadata: Metadata): string[] {
  return features.filter((feature) => !IMPLEMENTED.has(feature) && (IN_USE.get(feature)?.(metadata) ?? true));
}

function refuse(table: TableName, verb: 'read' | 'write', missing: string[]): void {
  if (missing.length === 0) return;
  const message = `Tarn cannot ${verb} ${table}: it does not implement Delta's ${missing.join(', ')}.`;
  throw new TarnError('unsupported', message, {
    hint: 'Use the engine that turned this on, or have it copy the rows to a table without it.',
  });
}

function hasKey(record: object | null | undefined, prefix: string): boolean {
  return Object.keys(record ?? {}).some((key) => key.startsWith(prefix));
}

function hasFieldKey({ schemaString }: Metadata, prefix: string): boolean {
  return allFields(schemaString).some(({ metadata }) => hasKey(metadata, prefix));
}
