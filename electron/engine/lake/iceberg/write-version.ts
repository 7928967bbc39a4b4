import { createHash, randomInt, randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join, posix, sep } from 'node:path';
import type { DataFile, Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { METADATA_FOLDER, type TableMetadata } from './metadata.ts';
import { DELTA_VERSION, type MetadataFolder, metadataName, type Publication } from './publication.ts';
import { nameMapping, publishedLayout } from './published-layout.ts';
import { NAME_MAPPING } from './schema.ts';
import { manifestListOf, manifestOf, type NewSnapshot } from './write-manifests.ts';

const USUAL_MANIFEST_FILES = 128;
const MOST_MANIFEST_FILES = 512;

/** Publishes `snapshot` as the version after `previous`, unless that already shows it or another writer is first. */
export async function writeVersion(
  folder: TableFolder,
  snapshot: Snapshot,
  listed: MetadataFolder,
  previous: Publication | undefined,
): Promise<'current' | 'written' | 'overtaken'> {
  const { storage } = folder;
  const location = storage.locate(folder.root).replaceAll(sep, '/');
  const layout = publishedLayout(snapshot, previous?.metadata);
  const next: NewSnapshot = {
    id: randomInt(1, 2 ** 48),
    sequence: (previous?.number ?? 0) + 1,
    location,
    layout,
  };

  // A manifest's name ends in a digest of what it lists, so one that still holds is found without being read.
  const reusable = new Map(
    previous?.manifests
      ?.filter(({ manifest_path }) => listed.names.has(posix.basename(manifest_path)))
      .map((manifest) => [manifest.manifest_path.split('-').at(-1), manifest]),
  );
  const setting = JSON.stringify([location, layout.schema, layout.spec]);
  const groups = divide(snapshot.files).map((files) => {
    const digest = createHash('sha256')
      .update(setting)
      .update(JSON.stringify(files.map(({ path }) => path)));
    return { files, ending: `${digest.digest('hex').slice(0, 32)}.avro` };
  });
  const isCurrent =
    previous?.manifests?.length === groups.length &&
    previous.metadata.location === location &&
    previous.metadata.schema['schema-id'] === layout.schema['schema-id'] &&
    previous.metadata.specs[0]?.['spec-id'] === layout.spec['spec-id'] &&
    groups.every(({ ending }) => reusable.has(ending));
  if (isCurrent) return 'current';

  const nameFor = (ending: string) => `${METADATA_FOLDER}/v${next.sequence}-${next.id}-${ending}`;
  const list = nameFor('list.avro');
  const moves: { localPath: string; path: string }[] = [];
  const staging = await storage.stage(folder.root);
  try {
    const add = async (name: string, content: Buffer) => {
      const localPath = join(staging.directory, posix.basename(name));
      await writeFile(localPath, content);
      moves.push({ localPath, path: folder.path(name) });
    };
    const write = async (name: string, files: DataFile[]) => {
      const { content, listing } = await manifestOf(next, name, files);
      await add(name, content);
      return listing;
    };
    const listings: object[] = [];
    for (const { files, ending } of groups)
      listings.push(reusable.get(ending) ?? (await write(nameFor(ending), files)));
    await add(list, await manifestListOf(next, listings));
    await staging.keep(moves);
  } finally {
    await staging.close();
  }

  const metadata = tableMetadata(next, `${location}/${list}`, snapshot, previous?.metadata);
  if (await storage.putIfAbsent(listed.path(metadataName(next.sequence)), JSON.stringify(metadata)))
    return 'written';
  await storage.remove(moves.map(({ path }) => path));
  return 'overtaken';
}

/** Cuts after the files whose own name says so. Adding or removing a file then changes one group, and shifts no other. */
function divide(files: readonly DataFile[]): DataFile[][] {
  const groups: DataFile[][] = [];
  let group: DataFile[] = [];
  for (const file of files) {
    if (group.push(file) === 1) groups.push(group);
    const isCut = createHash('sha256').update(file.path).digest().readUInt16BE() % USUAL_MANIFEST_FILES === 0;
    if (isCut || group.length === MOST_MANIFEST_FILES) group = [];
  }
  return groups;
}

/** It holds one snapshot. The name mapping is the whole table's, so an older snapshot could be misread through it. */
function tableMetadata(
  { id, sequence, location, layout }: NewSnapshot,
  manifestList: string,
  { version, rows, bytes, files }: Snapshot,
  previous: TableMetadata | undefined,
) {
  const { schema, spec } = layout;
  const now = Math.max(Date.now(), (previous?.updated ?? 0) + 1);
  const stamp = { 'snapshot-id': id, 'timestamp-ms': now };
  const summary = {
    operation: 'overwrite',
    'total-records': String(rows),
    'total-files-size': String(bytes),
    'total-data-files': String(files.length),
    'total-delete-files': '0',
    'total-position-deletes': '0',
    'total-equality-deletes': '0',
  };
  return {
    'format-version': 2,
    'table-uuid': previous?.uuid ?? randomUUID(),
    location,
    'last-sequence-number': sequence,
    'last-updated-ms': now,
    'last-column-id': layout.lastColumnId,
    'current-schema-id': schema['schema-id'],
    schemas: [schema],
    'default-spec-id': spec['spec-id'],
    'partition-specs': [spec],
    'last-partition-id': layout.lastPartitionId,
    'default-sort-order-id': 0,
    'sort-orders': [{ 'order-id': 0, fields: [] }],
    properties: {
      [NAME_MAPPING]: JSON.stringify(nameMapping(schema.fields)),
      [DELTA_VERSION]: String(version),
      // The data files are the Delta table's, and not for an Iceberg engine to delete.
      'gc.enabled': 'false',
    },
    'current-snapshot-id': id,
    refs: { main: { 'snapshot-id': id, type: 'branch' } },
    snapshots: [
      {
        ...stamp,
        'sequence-number': sequence,
        'schema-id': schema['schema-id'],
        'manifest-list': manifestList,
        summary,
      },
    ],
    'snapshot-log': [stamp],
  };
}
