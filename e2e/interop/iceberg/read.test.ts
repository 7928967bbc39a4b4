import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDatabase, tempDirectory } from '#support/fixtures';
import { icebergReader, splitMetadataLocation } from '../../../electron/engine/lake/iceberg/reader.ts';
import { LocalStorage } from '../../../electron/engine/storage/local-storage.ts';
import { pyiceberg, rowsOf, savedRows } from './peer.ts';

const CASES = [
  ['evolved', 9, { 'format-version': '1' }],
  ['evolved', 9, { 'format-version': '2', 'write.avro.compression-codec': 'zstd' }],
  ['typed', 2, { 'write.avro.compression-codec': 'null' }],
  ['imported', 2, { 'write.avro.compression-codec': 'snappy' }],
] as const;

test('Tarn reads what pyiceberg writes, after the tables have been moved', { timeout: 900_000 }, async () => {
  const root = tempDirectory();
  const { database, session } = await tempDatabase();
  const jobs = CASES.map(([recipe, , properties], index) => ({
    recipe,
    properties,
    folder: join(root, `table-${index}`),
    out: join(root, `${index}.parquet`),
  }));
  const results = await pyiceberg(jobs);

  for (const [index, { folder, out }] of jobs.entries()) {
    renameSync(folder, `${folder} [moved]`);
    const storage = new LocalStorage(`${folder} [moved]`);
    const version = await icebergReader(storage, database).latest();
    const select = await version.scan();
    expect(await rowsOf(session, select)).toEqual(await savedRows(session, out));
    expect(version).toMatchObject({ rows: CASES[index][1], files: results[index].files });
    expect(
      await session.rows(`SELECT column_name AS name, column_type AS type FROM (DESCRIBE ${select})`),
    ).toEqual(
      await session.rows(
        `SELECT column_name AS name, column_type AS type FROM (DESCRIBE FROM read_parquet($1))`,
        [out],
      ),
    );
    const { metadataFile } = splitMetadataLocation(results[index].metadata);
    expect((await icebergReader(storage, database, metadataFile).latest()).id).toBe(version.id);
  }
});
