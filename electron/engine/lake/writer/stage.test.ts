import { expect, test } from 'vitest';
import { tempTable } from '#support/lake';
import { literal } from '../../compute/sql.ts';

const merge = { kind: 'merge', key: ['id'] };
const byPart = { partitionBy: ['part'] };

test('staged rows are seen only through the staged write, and discarding removes them', async () => {
  const { write, stage, rows, query, filesOnDisk } = await tempTable();
  const { files } = await write('SELECT 1 AS id');
  const staged = await stage('SELECT 2 AS id');
  expect(staged).toMatchObject({ rows: 1, changesData: true });
  expect(await query(await staged.scan())).toEqual([[1], [2]]);
  expect(await rows()).toEqual([[1]]);
  await staged.discard();
  expect(filesOnDisk()).toEqual([files[0].path]);
  await expect(staged.commit({})).rejects.toThrow('already been committed or discarded');
});

test('no rows create the table, and after that change nothing', async () => {
  const { stage, rows, lake } = await tempTable();
  const select = 'SELECT 1 AS id, uuid() AS part WHERE false';
  const created = await stage(select, merge, byPart);
  expect(created.changesData).toBe(true);
  expect(await created.commit({})).toMatchObject({ version: 0, files: [], partitionBy: ['part'] });
  expect(await rows()).toEqual([]);
  expect(await lake.tables()).toEqual(['main.t']);
  for (const mode of ['append', 'overwrite', 'overwrite-partitions', merge]) {
    expect((await stage(select, mode)).changesData).toBe(false);
  }
});

test('a table keeps the order of its SELECT', async () => {
  const { write, table, session } = await tempTable();
  const snapshot = await write('SELECT range AS n FROM range(300000) ORDER BY n DESC', 'overwrite');
  const numbered = `SELECT n, row_number() OVER () AS position FROM (${await table.scan(snapshot)})`;
  expect(await session.count(`FROM (${numbered}) WHERE n + position = 300000`)).toBe(300000);
});

test('a merge rewrites only the files that hold a matched key', async () => {
  const { write, rows } = await tempTable();
  const {
    files: [untouched],
  } = await write("FROM (VALUES (1, 'a'), (9, 'b')) t(id, v)");
  await write("FROM (VALUES (2, 'c'), (NULL, 'd'), (3, 'e')) t(id, v)");
  const { files } = await write("FROM (VALUES (2, 'C'), (NULL, 'D'), (4, 'F')) t(id, v)", merge);
  expect(files[0]).toEqual(untouched);
  expect(await rows()).toEqual([
    [1, 'a'],
    [2, 'C'],
    [3, 'e'],
    [4, 'F'],
    [9, 'b'],
    [null, 'D'],
  ]);
});

test('the SELECT and the keys to delete are each evaluated once', async () => {
  const { write, rows, session } = await tempTable();
  await session.run('CREATE SEQUENCE ids');
  await write("SELECT range AS id, 'old' AS v FROM range(1, 5)");
  await write("SELECT nextval('ids') AS id, 'new' AS v", {
    kind: 'replace',
    key: ['id'],
    keys: "SELECT nextval('ids') AS id",
  });
  expect(await rows()).toEqual([
    ['1', 'new'],
    ['3', 'old'],
    ['4', 'old'],
  ]);
});

test('a key to delete is never rounded onto another row', async () => {
  const { write, rows } = await tempTable();
  await write('SELECT 10 AS id');
  const mode = { kind: 'replace', key: ['id'], keys: 'SELECT 9.75 AS id' };
  await expect(write('SELECT 1 AS id', mode)).rejects.toThrow('holds 9.75, which INTEGER cannot store');
  expect(await rows()).toEqual([[10]]);
});

test.each([
  [
    'SELECT NULL::INT AS id, 1 AS part FROM range(2)',
    merge,
    {},
    '2 of the new rows of main.t have the same key: id = NULL',
  ],
  ['SELECT 1 AS part', merge, {}, 'lack the key column "id"'],
  ['SELECT 1 AS id', 'overwrite-partitions', {}, 'lack the partition column "part"'],
  [
    'SELECT 1 AS id, 1 AS part',
    'append',
    { partitionBy: ['id'] },
    'partitioned by part, but this write asks for id',
  ],
  ['SELECT 1 AS id', 'overwrite', byPart, 'no column "part" to partition by'],
  ['SELECT 1 AS part', 'overwrite', byPart, 'all of its columns'],
  ['SELECT 1 AS id, [1] AS part', 'overwrite', byPart, 'cannot partition a table'],
  ["SELECT 1 AS id, '' AS part", 'overwrite', byPart, 'holds an empty string'],
  ["SELECT 1 AS id, DATE 'infinity' AS part", 'overwrite', byPart, 'holds infinity'],
  ["SELECT if(range < 200000, 1, error('late')) AS id, 1 AS part FROM range(200001)", 'append', {}, 'late'],
])('%s is refused and leaves no file', async (select, mode, options, message) => {
  const { write, filesOnDisk } = await tempTable();
  const { files } = await write('SELECT 1 AS id, 1 AS part', 'append', byPart);
  await expect(write(select, mode, options)).rejects.toThrow(message);
  expect(filesOnDisk()).toEqual([files[0].path]);
});

test('a cancelled write leaves no file', async () => {
  const controller = new AbortController();
  const wrap = (storage) => {
    const localPaths = storage.localPaths.bind(storage);
    return Object.assign(storage, { localPaths: (paths) => (controller.abort(), localPaths(paths)) });
  };
  const { table, database, filesOnDisk } = await tempTable({ wrap });
  const staging = database.withSession(
    (session) => table.stage(session, undefined, { select: 'SELECT 1 AS id', mode: merge }),
    controller.signal,
  );
  await expect(staging).rejects.toMatchObject({ code: 'cancelled' });
  expect(filesOnDisk()).toEqual([]);
});

test('any text can be a partition, in a folder that any file system can hold', async () => {
  const { write, rows } = await tempTable();
  const values = [
    'a',
    'A',
    '../x',
    'a b%20=*?:\\',
    'dot.',
    'é'.repeat(400),
    `${'é'.repeat(400)}!`,
    'NULL',
    '__HIVE_DEFAULT_PARTITION__',
    'a\0b',
    null,
  ];
  const select = `SELECT id, part COLLATE nocase AS part FROM (VALUES ${values.map((value, id) => `(${id}, ${literal(value)})`).join()}) t(id, part)`;
  const { files } = await write(select, 'append', byPart);
  expect(new Set(files.map(({ add }) => add.partitionValues.part))).toEqual(new Set(values));
  const folders = new Set(files.map(({ path }) => path.split('/')[0]));
  expect(new Set([...folders].map((name) => name.toLowerCase())).size).toBe(folders.size);
  for (const name of folders) expect(name).toMatch(/^part=[\w%.-]{0,74}[\w-]$/);

  await write("SELECT 99 AS id, 'A' AS part UNION ALL SELECT 100, NULL", 'overwrite-partitions');
  const others = values
    .map((value, id) => [id, value])
    .filter(([, value]) => value !== 'A' && value !== null);
  expect(await rows()).toEqual([...others, [99, 'A'], [100, null]]);
});

test('each partition gets one file, however many there are', async () => {
  const { write, query, table } = await tempTable();
  const snapshot = await write(
    'SELECT range AS id, range % 120 AS part FROM range(600000)',
    'append',
    byPart,
  );
  expect(snapshot.files.map(({ rows }) => rows)).toEqual(Array(120).fill(5000));
  expect(await query(`SELECT sum(id) FROM (${await table.scan(snapshot)})`)).toEqual([
    [String((600000 * 599999) / 2)],
  ]);
});

test('a large partition is cut into bounded files as it is written, and a small one stays whole', async () => {
  const { write, table, query } = await tempTable();
  const select = "SELECT range AS id, CASE WHEN range % 1000 > 0 THEN 'a' END AS part FROM range(600000)";
  const sizes = ({ files }, part) =>
    files.filter(({ add }) => add.partitionValues.part === part).map(({ rows }) => rows);
  const first = await write(select, merge, byPart);
  expect(sizes(first, null)).toEqual([600]);
  expect(sizes(first, 'a')).toHaveLength(3);
  expect(Math.max(...sizes(first, 'a'))).toBeLessThanOrEqual(250_000);

  const second = await write("SELECT range AS id, 'b' AS part FROM range(1, 600000, 10000)", merge);
  expect(Math.max(...sizes(second, 'a'))).toBeLessThan(400_000);
  expect(
    await query(`SELECT part, count(DISTINCT id), count(*) FROM (${await table.scan(second)}) GROUP BY part`),
  ).toEqual([
    ['a', '599340', '599340'],
    ['b', '60', '60'],
    [null, '600', '600'],
  ]);
});

test.each([
  "DATE '2025-03-03'",
  "TIMESTAMPTZ '2025-03-03 01:02:03.4'",
  'NULL::INT',
  '0.1::FLOAT',
  "'a/b'",
  'range % 2 = 0',
  'nullif(range % 2, 0)',
])('a guess that %s is one partition changes no file', async (part) => {
  const { write, rows } = await tempTable();
  const outcome = async (likelyOnePartition) => {
    const select = `SELECT range AS id, ${part} AS part FROM range(4)`;
    const snapshot = await write(select, 'overwrite', { ...byPart, likelyOnePartition });
    const files = snapshot.files.map(({ add }) => JSON.stringify([add.partitionValues, add.stats]));
    return [files.sort(), await rows(snapshot)];
  };
  expect(await outcome(true)).toEqual(await outcome(false));
});

test('the planner knows how many rows a table has, and a lone large file is read once', async () => {
  const { write, table, session } = await tempTable();
  const scan = await table.scan(await write('SELECT range AS file_index FROM range(300000)'));
  expect(JSON.stringify(await session.rows(`EXPLAIN ${scan}`))).toContain('~300,000 rows');
  expect(await session.count(scan)).toBe(300000);
  expect(await session.count(`FROM (${scan}) WHERE file_index < 2`)).toBe(2);
});
