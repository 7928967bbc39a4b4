import { expect, test } from 'vitest';
import { tempTable } from '#support/lake';

const names = (snapshot) => snapshot.columns.map(({ name }) => name);

test.each([
  ['9', '9.75', 'DECIMAL(12,2)', ['9.00', '9.75']],
  ['9::BIGINT', '9.75::DOUBLE', 'DOUBLE', ['9.0', '9.75']],
  ['9.75::DOUBLE', '9', 'DOUBLE', ['9.0', '9.75']],
  ['0.5::FLOAT', '16777217', 'DOUBLE', ['0.5', '16777217.0']],
  ['1234567.1::DECIMAL(38,10)', '0.5::DOUBLE', 'DOUBLE', ['0.5', '1234567.1']],
  ['-1', '4294967295::UINTEGER', 'BIGINT', ['-1', '4294967295']],
  ['1::HUGEINT', '0.25', 'DECIMAL(38,2)', ['0.25', '1.00']],
  [
    "DATE '2024-01-01'",
    "TIMESTAMP '2024-01-01 10:00'",
    'TIMESTAMP',
    ['2024-01-01 00:00:00', '2024-01-01 10:00:00'],
  ],
  ["'a'::ENUM('a')", "'b'::ENUM('b')", 'VARCHAR', ['a', 'b']],
  [`'"a"'::JSON`, "'b'", 'VARCHAR', ['"a"', 'b']],
  ['NULL', "DATE '2024-01-01'", 'DATE', ['2024-01-01', null]],
  ["{a: 'x'}", 'NULL', 'STRUCT("a" VARCHAR)', ["{'a': x}", null]],
  ['[]', "['x']", 'VARCHAR[]', ['[]', '[x]']],
  [
    '[{a: 1}]',
    '[{b: 2, A: 0.5::DOUBLE}]',
    'STRUCT("a" DOUBLE, "b" INTEGER)[]',
    ["[{'a': 0.5, 'b': 2}]", "[{'a': 1.0, 'b': NULL}]"],
  ],
])('%s then %s makes %s', async (first, second, type, values) => {
  const { write, query, table } = await tempTable();
  await write(`SELECT ${first} AS v`);
  const snapshot = await write(`SELECT ${second} AS V`);
  expect(snapshot.columns).toEqual([{ name: 'v', type }]);
  expect((await query(`SELECT v::TEXT FROM (${await table.scan(snapshot)})`)).flat()).toEqual(values);
});

test.each([
  ['1', "'007'", 'no type holds both'],
  ["TIMESTAMP '2024-01-01'", 'now()', 'no type holds both'],
  ['9007199254740993', '0.5::DOUBLE', 'holds 9007199254740993, which DOUBLE cannot store exactly'],
  ['0.5::DOUBLE', '9007199254740993', 'holds 9007199254740993, which DOUBLE cannot store exactly'],
  [`'${'9'.repeat(38)}'::HUGEINT`, '0.5', 'which DECIMAL(38,1) cannot store exactly'],
])('%s then %s is refused', async (first, second, message) => {
  const { write, filesOnDisk } = await tempTable();
  const { files } = await write(`SELECT ${first} AS v`);
  await expect(write(`SELECT ${second} AS v`)).rejects.toMatchObject({
    code: 'invalid',
    message: expect.stringContaining(message),
  });
  expect(filesOnDisk()).toEqual([files[0].path]);
});

test('a new column rewrites nothing, and is NULL in the older files', async () => {
  const { write, rows } = await tempTable();
  const first = await write('SELECT 1 AS a, 2 AS b');
  const second = await write("SELECT TIMESTAMP '2024-01-01' AS c, 3 AS a");
  expect(second.files[0]).toEqual(first.files[0]);
  expect(await rows()).toEqual([
    [1, 2, null],
    [3, null, '2024-01-01 00:00:00'],
  ]);
  expect(await rows(first)).toEqual([[1, 2]]);
  expect(first.protocol).toEqual({ minReaderVersion: 1, minWriterVersion: 2 });
  expect(second.protocol.readerFeatures).toEqual(['timestampNtz']);
  expect(second.protocol.writerFeatures).toEqual(['appendOnly', 'invariants', 'timestampNtz']);
});

test('fail names every difference, and accepts a narrower type', async () => {
  const { write } = await tempTable();
  const options = { onSchemaChange: 'fail' };
  await write('SELECT 1 AS a, 2 AS b');
  await expect(write('SELECT 1::BIGINT AS a, 3 AS c', 'append', options)).rejects.toThrow(
    '"c" is new; "b" is missing; "a" is INTEGER in the table and BIGINT in the new rows',
  );
  expect((await write('SELECT NULL AS b, 1::TINYINT AS a', 'append', options)).rows).toBe(2);
});

test('ignore drops a new column but still widens', async () => {
  const { write, rows } = await tempTable();
  await write('SELECT 9 AS a');
  await write('SELECT 9.75::DOUBLE AS a, 1 AS b', 'append', { onSchemaChange: 'ignore' });
  expect(await rows()).toEqual([[9], [9.75]]);
});

test('a column that sync dropped does not return with its old values', async () => {
  const { write, rows } = await tempTable();
  await write("SELECT 1 AS a, 'old' AS b");
  expect(names(await write('SELECT 2 AS a', 'append', { onSchemaChange: 'sync' }))).toEqual(['a']);
  await write("SELECT 3 AS a, 'new' AS b");
  expect(await rows()).toEqual([
    [1, null],
    [2, null],
    [3, 'new'],
  ]);
});
