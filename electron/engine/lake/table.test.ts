import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tempTable } from '#support/lake';
import { literal } from '../compute/sql.ts';

const logFile = (directory, version, extension = 'json') =>
  join(directory, '_delta_log', `${String(version).padStart(20, '0')}.${extension}`);

/** Commits as another engine would. */
function commitActions(directory, version, ...actions) {
  writeFileSync(logFile(directory, version), actions.map((action) => JSON.stringify(action)).join('\n'));
}

test('latest follows other writers, and a table that is deleted or recreated', async () => {
  const { write, reopen, directory } = await tempTable();
  const reader = reopen();
  expect(await reader.latest()).toBeUndefined();
  const first = await write('SELECT 1 AS a');
  expect(await reader.latest()).toEqual(first);
  expect(await reader.latest()).toBe(await reader.latest());
  await write('SELECT 2 AS a');
  expect((await reader.latest()).rows).toBe(2);

  rmSync(directory, { recursive: true });
  await write('SELECT 1 AS b');
  const recreated = await write('SELECT 2 AS b');
  expect(await reader.latest()).toEqual(recreated);
  expect(recreated.id).not.toBe(first.id);
  await expect(reader.changes(first, recreated)).rejects.toThrow('has been recreated');
  rmSync(directory, { recursive: true });
  expect(await reader.latest()).toBeUndefined();
});

test('history and time travel hold when the clock goes back', async () => {
  const { write, table } = await tempTable();
  const clock = vi.spyOn(Date, 'now');
  for (const time of [1000, 5000, 2000, 9000]) {
    clock.mockReturnValue(time);
    await write(`SELECT ${time} AS a`, 'overwrite', { details: { time } });
  }
  clock.mockRestore();
  expect(await table.history(2)).toEqual([
    {
      version: 3,
      timestamp: '1970-01-01T00:00:09.000Z',
      operation: 'overwrite',
      rowsAdded: 1,
      rowsRemoved: 1,
      details: { time: 9000 },
    },
    expect.objectContaining({ version: 2, timestamp: '1970-01-01T00:00:05.001Z' }),
  ]);
  const versions = [1000, 4999, 5000, 8999, 9000].map(
    async (time) => (await table.at({ timestamp: new Date(time) })).version,
  );
  expect(await Promise.all(versions)).toEqual([0, 0, 1, 2, 3]);
  await expect(table.at({ timestamp: new Date(999) })).rejects.toThrow(
    'date from 1970-01-01T00:00:01.000Z to',
  );
  await expect(table.at({ version: 4 })).rejects.toThrow('main.t has no version 4: it has versions 0 to 3.');
});

test('a checkpoint stands in for the log before it, and the log for a broken checkpoint', async () => {
  const { write, reopen, directory, rows } = await tempTable();
  let last;
  for (let version = 0; version < 12; version++) {
    last = await write(
      `SELECT ${version} AS n, nullif(${version % 2}, 0) AS part`,
      version === 3 ? 'overwrite' : 'append',
      {
        partitionBy: ['part'],
        marks: new Map([[`file ${version}`, Number.MAX_SAFE_INTEGER - version]]),
        resetMarks: version === 3,
      },
    );
  }
  const expectWhole = async () => {
    const snapshot = await reopen().latest();
    expect((await rows(snapshot)).map(([n]) => n)).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11]);
    expect(snapshot.marks).toEqual(last.marks);
    expect([snapshot.marks.size, snapshot.tombstones.size]).toEqual([9, 3]);
  };
  const checkpoint = logFile(directory, 10, 'checkpoint.parquet');
  const intact = readFileSync(checkpoint);
  writeFileSync(checkpoint, intact.subarray(0, 100));
  await expectWhole();
  for (let version = 0; version < 10; version++) rmSync(logFile(directory, version));
  await expect(reopen().latest()).rejects.toThrow('the checkpoint of version 10 cannot be read');
  writeFileSync(checkpoint, intact);
  await expectWhole();
  expect(JSON.parse(readFileSync(join(directory, '_delta_log/_last_checkpoint'), 'utf8')).version).toBe(10);
  await expect(reopen().at({ version: 9 })).rejects.toThrow('it has versions 10 to 11');
});

test('a damaged log is reported, never read in part', async () => {
  const { write, reopen, directory } = await tempTable();
  for (const n of [0, 1, 2]) await write(`SELECT ${n} AS n`);
  for (const [content, reason] of [
    ['{"add":{"pa', 'cannot be read'],
    ['{"add":{}}', 'add.path'],
    ['', 'is empty'],
  ]) {
    writeFileSync(logFile(directory, 1), content);
    await expect(reopen().latest()).rejects.toThrow(reason);
  }
  rmSync(logFile(directory, 1));
  await expect(reopen().latest()).rejects.toThrow('version 1 is missing');
});

test('a commit of marks alone changes no data', async () => {
  const { write } = await tempTable();
  await write('SELECT 1 AS a');
  const marked = await write('SELECT 1 AS a WHERE false', 'append', { marks: new Map([['x', 0]]) });
  const widened = await write('SELECT 1 AS a, 2 AS b WHERE false');
  expect([marked.dataVersion, widened.dataVersion]).toEqual([0, 2]);
});

test('changes count repeated rows, skip copied ones and take the newer columns', async () => {
  const { write, table, query } = await tempTable();
  const from = await write(
    "FROM (VALUES (1, '30 days'::INTERVAL), (2, NULL), (2, NULL), (2, NULL), (3, NULL)) t(id, span)",
  );
  const to = await write(
    "SELECT id::BIGINT AS id, span, NULL::TEXT AS note FROM (VALUES (1, '1 month'::INTERVAL), (2, NULL), (3, NULL)) t(id, span)",
    'overwrite',
  );
  expect(
    await query(`SELECT * REPLACE (span::TEXT AS span) FROM (${await table.changes(from, to)})`),
  ).toEqual([
    ['1', '1 month', null, 'insert'],
    ['1', '30 days', null, 'delete'],
    ['2', null, null, 'delete'],
    ['2', null, null, 'delete'],
  ]);
});

test("another writer's file gets its partition from the log, and its row count from its footer", async () => {
  const { write, rows, session, directory, table } = await tempTable();
  await write("SELECT 1 AS id, TIMESTAMP '2024-01-01' AS day", 'append', { partitionBy: ['day'] });
  mkdirSync(join(directory, 'id=5 x'));
  await session.run(
    `COPY (SELECT unnest([2, 3]) AS id) TO ${literal(join(directory, 'id=5 x/theirs.parquet'))}`,
  );
  const partitionValues = { day: '2024-01-02 00:00:00' };
  commitActions(directory, 1, {
    add: { path: 'id=5%20x/theirs.parquet', partitionValues, size: 1, modificationTime: 0, dataChange: true },
  });
  expect((await table.latest()).rows).toBe(3);
  await write("SELECT 2 AS id, TIMESTAMP '2024-01-02' AS day", { kind: 'merge', key: ['id', 'day'] });
  expect(await rows()).toEqual([
    [1, '2024-01-01 00:00:00'],
    [2, '2024-01-02 00:00:00'],
    [3, '2024-01-02 00:00:00'],
  ]);
});

const features = (readerFeatures, writerFeatures) => ({
  minReaderVersion: 3,
  minWriterVersion: 7,
  readerFeatures,
  writerFeatures,
});
const legacy = (minReaderVersion, minWriterVersion) => ({ minReaderVersion, minWriterVersion });

test.each([
  [features(['deletionVectors'], ['deletionVectors']), {}, /cannot read main.t.*deletionVectors/],
  [legacy(2, 5), { 'delta.columnMapping.mode': 'name' }, /cannot read main.t.*columnMapping/],
  [legacy(4, 7), {}, /cannot read main.t.*reader version 4/],
  [features([], ['rowTracking']), {}, /cannot write main.t.*rowTracking/],
  [legacy(1, 3), { 'delta.constraints.positive': 'a > 0' }, /cannot write main.t.*checkConstraints/],
  [legacy(1, 2), { 'delta.appendOnly': 'true' }, /append-only/],
])('the protocol %j with %j is refused by name', async (protocol, configuration, message) => {
  const { write, directory } = await tempTable();
  const { metadata } = await write('SELECT 1 AS a');
  commitActions(directory, 1, { protocol }, { metaData: { ...metadata, configuration } });
  await expect(write('SELECT 2 AS a', 'overwrite')).rejects.toThrow(message);
});
