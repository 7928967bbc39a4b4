import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tempDatabase, tempDirectory } from '#support/fixtures';
import { writeFiles } from '#support/temp';
import { literal } from '../../compute/sql.ts';
import { LocalStorage } from '../../storage/local-storage.ts';
import { writeAvro } from './avro.ts';
import { icebergReader } from './reader.ts';

// Tables put together by hand, for what pyiceberg cannot write.

const LOCATION = 's3://elsewhere/t';
const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const PARTITIONS = [
  ['region', 'string', 'string', "o'hare", "o'hare"],
  ['day', 'date', 'int', -1, '1969-12-31'],
  ['big', 'long', 'long', 2n ** 53n + 1n, '9007199254740993'],
  ['at', 'timestamptz', 'long', 1n, '1970-01-01 00:00:00.000001+00'],
  ['price', 'decimal(20, 2)', 'bytes', Buffer.from('ff85', 'hex'), '-1.23'],
];
const partition = {
  type: 'record',
  name: 'partition',
  fields: PARTITIONS.map(([name, , type], index) => ({ name, type, 'field-id': 1000 + index })),
};
const ENTRY = record('entry', {
  status: 'int',
  sequence_number: 'long',
  data_file: record('file', {
    content: 'int',
    file_path: 'string',
    file_format: 'string',
    partition,
    record_count: 'long',
    file_size_in_bytes: 'long',
  }),
});

const manifest = (files) =>
  writeAvro(
    ENTRY,
    files.map(({ name, sequence = 1n, status = 1, ...rest }) => ({
      status,
      sequence_number: sequence,
      data_file: {
        content: 0,
        file_path: `${LOCATION}/${name}`,
        file_format: 'PARQUET',
        partition: Object.fromEntries(PARTITIONS.map(([, , , value], index) => [`p${1000 + index}`, value])),
        record_count: 3n,
        file_size_in_bytes: 1n,
        ...rest,
      },
    })),
    {},
  );

/** The two snapshot ids are one number to JavaScript. */
const metadata = (more = {}) =>
  JSON.stringify({
    'format-version': 2,
    location: LOCATION,
    'last-updated-ms': 0,
    'last-column-id': 6,
    schema: {
      fields: [['n', 'long'], ...PARTITIONS].map(([name, type], index) => ({
        id: index + 1,
        name,
        type,
        required: false,
      })),
    },
    'partition-spec': PARTITIONS.map(([name], index) => ({
      name,
      transform: 'identity',
      'source-id': index + 2,
    })),
    'current-snapshot-id': '#9007199254740993',
    snapshots: [
      { 'snapshot-id': '#9007199254740992', 'timestamp-ms': 0, manifests: [] },
      { 'snapshot-id': '#9007199254740993', 'timestamp-ms': 0, manifests: [`${LOCATION}/metadata/m.avro`] },
    ],
    ...more,
  }).replaceAll(/"#(\d+)"/g, '$1');

async function handMade(files) {
  const root = tempDirectory({
    'metadata/v1.gz.metadata.json': gzipSync(metadata()),
    'metadata/m.avro': await manifest(files),
  });
  const { database, session } = await tempDatabase();
  const save = (name, select, options = '') =>
    session.run(`COPY (${select}) TO ${literal(join(root, name))} (FORMAT parquet${options})`);
  return { root, session, save, latest: () => icebergReader(new LocalStorage(root), database).latest() };
}

test('position deletes apply to files no newer than they are, and partition values fill absent columns', async () => {
  const { save, session, latest } = await handMade([
    { name: 'a' },
    { name: 'b', sequence: 2n },
    { name: 'c', sequence: 3n },
    { name: 'gone', status: 2 },
    { name: 'deletes', content: 1, sequence: 2n },
  ]);
  for (const [index, name] of ['a', 'b', 'c'].entries()) {
    await save(name, `SELECT ${index * 10} + range AS old FROM range(3)`, ', FIELD_IDS {old: 1}');
  }
  await save(
    'deletes',
    `SELECT '${LOCATION}/' || name AS file_path, pos::BIGINT AS pos
     FROM (VALUES ('a', 0), ('a', 0), ('b', 2), ('c', 1), ('gone', 1)) AS listed(name, pos)`,
  );
  const version = await latest();
  const constants = Object.fromEntries(PARTITIONS.map(([name, , , , text]) => [name, text]));
  expect(version.rows).toBe(7);
  expect(
    await session.rows(`SELECT COLUMNS(*)::VARCHAR FROM (FROM (${await version.scan()}) ORDER BY n)`),
  ).toEqual([1, 2, 10, 11, 20, 21, 22].map((n) => ({ n: String(n), ...constants })));
});

test('what Tarn cannot read is refused by name', async () => {
  const { root, save, latest } = await handMade([{ name: 'a' }]);
  await save('a', 'SELECT 1 AS n');
  await expect((await latest()).scan()).rejects.toThrow('no field ids');
  const cases = [
    [{ 'metadata/m.avro': await manifest([{ name: 'd', content: 2 }]) }, 'equality deletes'],
    [{ 'metadata/m.avro': await manifest([{ name: 'a', file_format: 'ORC' }]) }, 'ORC files'],
    [{ 'metadata/m.avro': await manifest([{ name: '../a' }]) }, 'outside its folder'],
    [{ 'metadata/m.avro': (await manifest([{ name: 'a' }])).subarray(0, -20) }, 'damaged: it is cut short'],
    [
      { 'metadata/v2.metadata.json': metadata({ 'format-version': 3 }), 'metadata/version-hint.text': '1' },
      'Iceberg v3',
    ],
    [{ 'metadata/v3.metadata.json': metadata({ snapshots: [] }) }, 'lacks its current snapshot'],
  ];
  for (const [files, message] of cases) {
    writeFiles(root, files);
    await expect(latest()).rejects.toThrow(message);
  }
});
