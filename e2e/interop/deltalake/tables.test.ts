import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempTable } from '#support/lake';
import { SAMPLE_ROW, TYPE_SAMPLES } from '#support/type-samples';
import { deltalakePeer } from './peer.ts';

let ask;
beforeAll(async () => {
  ask = await deltalakePeer();
});

const newTable = () => tempTable({ root: tempDirectory() });
const lines = ({ rows }) => rows.map((row) => row.map(String).join(' ')).sort();

test('every version after each kind of write, then from the checkpoint alone', async () => {
  const { write, directory: path } = await newTable();
  const values = (rows, names = 'id, part') => `FROM (VALUES ${rows}) t(${names})`;
  const steps = [
    [`${values("(0, 'a')")} WHERE false`, 'append', [], { partitionBy: ['part'] }],
    [
      values("(1, 'a'), (2, 'a'), (3, NULL)"),
      'append',
      ['1 a', '2 a', '3 null'],
      { marks: new Map([['file', 7]]) },
    ],
    [values("(2, 'b'), (4, 'b')"), { kind: 'merge', key: ['id'] }, ['1 a', '2 b', '3 null', '4 b']],
    [values("(5, 'a'), (6, NULL)"), 'overwrite-partitions', ['2 b', '4 b', '5 a', '6 null']],
    [
      values("(5, 'c'), (5, 'c')"),
      { kind: 'replace', key: ['id'], keys: 'SELECT 2 AS id' },
      ['4 b', '5 c', '5 c', '6 null'],
    ],
    [values("(7, 'a')"), 'overwrite', ['7 a']],
    [
      values("(8, 'a', TIMESTAMP '2024-01-01')", 'id, part, "seen at"'),
      'append',
      ['7 a null', '8 a 2024-01-01 00:00:00'],
    ],
    [values("(9.75::DOUBLE, 'b')"), 'append', ['7.0 a null', '8.0 a 2024-01-01 00:00:00', '9.75 b null']],
    [values("(1, 'b')"), 'append', ['1.0 b', '7.0 a', '8.0 a', '9.75 b'], { onSchemaChange: 'sync' }],
    [values("(1, 'x')"), 'overwrite', ['1 x'], { partitionBy: ['id'] }],
    [values("(NULL, 'y')"), 'append', ['1 x', 'null y']],
    [values("(3, 'z')"), 'append', ['1 x', '3 z', 'null y']],
  ];
  for (const [select, mode, , options] of steps) await write(select, mode, options);
  const expected = steps.map(([, , rows]) => rows);
  expect((await ask(...steps.map((_, version) => ({ action: 'read', path, version })))).map(lines)).toEqual(
    expected,
  );

  const log = join(path, '_delta_log');
  for (const name of readdirSync(log)) if (/^0{19}\d\.json$/.test(name)) rmSync(join(log, name));
  const [earlier, latest, marks] = await ask(
    { action: 'read', path, version: 10 },
    { action: 'read', path },
    { action: 'marks', path, names: ['tarn:file'] },
  );
  expect([lines(earlier), lines(latest)]).toEqual(expected.slice(10));
  expect(marks).toEqual([7]);
});

test('every type', async () => {
  const { write, directory: path } = await newTable();
  await write(SAMPLE_ROW);
  await write('SELECT NULL AS c0');
  const [{ columns, rows }, [queried]] = await ask(
    { action: 'read', path },
    { action: 'query', path, queries: ['SELECT * FROM t'] },
  );
  expect(columns.map(([, type]) => type)).toEqual(TYPE_SAMPLES.map(([, type]) => type));
  const expected = new Set([TYPE_SAMPLES.map(([, , text]) => text), TYPE_SAMPLES.map(() => null)]);
  expect(new Set(rows)).toEqual(expected);
  expect(new Set(queried)).toEqual(expected);
});

/** For each type, values in ascending order that sit close to where a careless bound or partition value would fall. */
const AWKWARD = {
  BIGINT: ['-9223372036854775807', '9007199254740992', '9007199254740993'],
  FLOAT: ['-1.1', '0.1', '1.1'],
  DOUBLE: ['-1e300', '1e-7', '0.30000000000000004'],
  // deltalake 1.6.6 cannot read a negative partition value with a fraction, even one that it wrote.
  'DECIMAL(4,2)': ['-1.00', '0.10', '99.99'],
  'DECIMAL(38,18)': ['0.1', '1.000000000000000001', '12345678901234567890.5'],
  VARCHAR: ['A b/%41=+é?#', 'a'.repeat(300), '🦆'.repeat(40)],
  DATE: ['0001-01-01', '1969-12-31', '9999-12-31'],
  TIMESTAMP: ['1969-12-31 23:59:59.999999', '2024-01-01 00:00:00', '2024-01-01 00:00:00.000001'],
  TIMESTAMPTZ: ['1969-12-31 23:59:59.999999Z', '2024-01-01 00:00:00Z', '2024-01-01 00:00:00.000001Z'],
};

test.each([false, true])('filters find every row (partitioned: %s)', async (partitioned) => {
  const requests = [];
  for (const [type, values] of Object.entries(AWKWARD)) {
    const { write, directory: path } = await newTable();
    for (const [id, value] of [...values.map((text) => `'${text}'`), 'NULL'].entries()) {
      await write(`SELECT ${id} AS id, ${value}::${type} AS v`, 'append', {
        partitionBy: partitioned ? ['v'] : [],
      });
    }
    const cast = type === 'TIMESTAMPTZ' ? 'TIMESTAMP' : type;
    const tests = ['=', '<=', '>='].flatMap((sign) =>
      values.map((text) => `v ${sign} CAST('${text}' AS ${cast})`),
    );
    const queries = [...tests, 'v IS NULL'].map((where) => `SELECT id FROM t WHERE ${where} ORDER BY id`);
    requests.push({ action: 'find', path, columns: ['v'] }, { action: 'query', path, queries });
  }
  const answers = await ask(...requests);
  for (const [index, type] of Object.keys(AWKWARD).entries()) {
    expect.soft(answers[2 * index].v, type).toEqual([[0], [1], [2], [3]]);
    const ids = answers[2 * index + 1].map((rows) => rows.join(''));
    expect.soft(ids, type).toEqual(['0', '1', '2', '0', '01', '012', '012', '12', '2', '3']);
  }
});

test('filters find rows beside NaN and infinity, in structs, and in files older than a column', async () => {
  const { write, directory: path } = await newTable();
  await write("SELECT 0 AS id, 1::DOUBLE AS v, {n: 5} AS s UNION ALL SELECT 1, 'nan'::DOUBLE, NULL");
  await write(
    "SELECT 2 AS id, 'inf'::DOUBLE AS v, {n: 6} AS s, true AS late UNION ALL SELECT 3, 0, NULL, false",
  );
  const filters = [
    'v = 1',
    'isnan(v)',
    'v > 2 AND NOT isnan(v)',
    's.n = 5',
    's IS NULL',
    'late IS NULL',
    'late',
    'NOT late',
  ];
  const [answers, found] = await ask(
    { action: 'query', path, queries: filters.map((where) => `SELECT id FROM t WHERE ${where} ORDER BY id`) },
    { action: 'find', path, columns: ['v', 'late'] },
  );
  expect(answers.map((rows) => rows.join(''))).toEqual(['0', '1', '2', '0', '13', '01', '2', '3']);
  expect(found).toEqual({ v: [[0], [], [2], [3]], late: [[0, 1], [0, 1], [2], [3]] });
});

test('Tarn carries on from a commit and a checkpoint that deltalake made', async () => {
  const { write, rows, reopen, directory: path } = await newTable();
  await write("SELECT 1 AS id, 'a b' AS part", 'append', {
    partitionBy: ['part'],
    marks: new Map([['file', 7]]),
  });
  await ask({
    action: 'append',
    path,
    rows: [
      { id: 2, part: 'a b' },
      { id: 3, part: 'a b' },
      { id: 4, part: null },
    ],
  });
  rmSync(join(path, '_delta_log', `${'0'.repeat(20)}.json`));
  const snapshot = await reopen().latest();
  expect(snapshot).toMatchObject({ rows: 4, marks: new Map([['file', 7]]) });
  expect(await rows(snapshot)).toEqual([
    [1, 'a b'],
    [2, 'a b'],
    [3, 'a b'],
    [4, null],
  ]);
  await write("SELECT 2 AS id, 'c' AS part", { kind: 'merge', key: ['id'] });
  expect((await ask({ action: 'read', path })).map(lines)).toEqual([['1 a b', '2 c', '3 a b', '4 null']]);
});
