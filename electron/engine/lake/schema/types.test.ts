import { expect, test } from 'vitest';
import { tempTable } from '#support/lake';
import { SAMPLE_ROW, TYPE_SAMPLES } from '#support/type-samples';

async function expectRoundTrip(select) {
  const { write, reopen, query, session } = await tempTable();
  await write(select);
  const snapshot = await reopen().latest();
  const typesOf = async (rows) =>
    (await session.rows(`DESCRIBE ${rows}`)).map((row) => [row.column_name, row.column_type]);
  const scan = await reopen().scan(snapshot);
  const declared = `SELECT ${snapshot.columns.map(({ name, type }) => `NULL::${type} AS "${name}"`).join()}`;
  const expected = await typesOf(select);
  expect(await typesOf(scan)).toEqual(expected);
  expect(await typesOf(declared)).toEqual(expected);
  const asText = (rows) => query(`SELECT COLUMNS(*)::VARCHAR FROM (${rows})`);
  expect(await asText(scan)).toEqual(await asText(select));
  return snapshot;
}

test("every one of DuckDB's own test types comes back, at its least, greatest and NULL", async () => {
  await expectRoundTrip(
    `SELECT * EXCLUDE (large_enum) REPLACE (hugeint // 2 AS hugeint, uhugeint // 4 AS uhugeint) FROM test_all_types()`,
  );
});

test('each type is stored as the Delta type chosen for it', async () => {
  const { metadata } = await expectRoundTrip(SAMPLE_ROW);
  const stored = JSON.parse(metadata.schemaString).fields.map(({ type }) => type.type ?? type);
  expect(stored).toEqual(TYPE_SAMPLES.map(([, delta]) => delta));
});

test.each([
  ['lists', '[v, NULL]'],
  ['structs', `{'x"y': v, deep: {v: v}}`],
  ['maps', "MAP {'k': v, 'none': NULL}"],
])('every type comes back inside %s', async (_, nested) => {
  const columns = TYPE_SAMPLES.map(
    (_, index) => `${nested.replace(/\bv\b(?!:)/g, `c${index}`)} AS c${index}`,
  );
  await expectRoundTrip(`SELECT ${columns.join()} FROM (${SAMPLE_ROW}) UNION ALL BY NAME SELECT NULL AS c0`);
});

test('odd corners of the type system come back', async () => {
  await expectRoundTrip(`SELECT union_value(s := NULL::TEXT)::UNION(n INT, s TEXT) AS a, MAP {TIME '01:00': 1} AS b,
    'POINT(1 2)'::GEOMETRY('OGC:CRS84') AS c, {t: NULL::TIME} AS d, NULL::STRUCT(t TIME) AS e, 'a' || chr(0) AS f,
    {'TIME': now()::DATE::TIMESTAMPTZ, 'é, (x)': 1} AS g, '-0.0'::DOUBLE AS h, 'a' COLLATE nocase AS i`);
});

test('a sum of integers stays an exact integer', async () => {
  const { write, rows } = await tempTable();
  const snapshot = await write('SELECT sum(n) AS total FROM (VALUES (9223372036854775807), (2)) t(n)');
  expect(snapshot.columns).toEqual([{ name: 'total', type: 'HUGEINT' }]);
  expect(await rows()).toEqual([['9223372036854775809']]);
});

test.each([
  [
    `SELECT [{n: '1${'0'.repeat(38)}'::HUGEINT}] AS big`,
    /Column "big" holds 10+, which DECIMAL\(38,0\) cannot/,
  ],
  ['SELECT 1::VARIANT AS v', /Column "v" has the type VARIANT/],
  ['SELECT 1 AS id, 2 AS id', /more than one column named "id"/],
  ['SELECT 1 AS id, 2 AS "ID" -- note', /more than one column named "ID"/],
  ['SELECT 1 AS "é", 2 AS "É"', /more than one column named "É"/],
  ['SELECT {"é": 1, "É": 2} AS s', /more than one field named "É"/],
])('%s is refused', async (select, message) => {
  const { write, lake } = await tempTable();
  await expect(write(select)).rejects.toThrow(message);
  expect(await lake.tables()).toEqual([]);
});

test('awkward column names are kept', async () => {
  const names = [
    'a b',
    'x"y',
    "it's",
    'a.b',
    'file_index',
    'filename',
    'c1',
    'id',
    'id_1',
    '__proto__',
    '2',
    'source',
    'weight',
    'rows',
  ];
  const select = (n) => `SELECT ${names.map((name) => `${n} AS "${name.replace('"', '""')}"`).join()}`;
  const { write, rows, query, table } = await tempTable();
  const first = await write(`${select(1)} UNION ALL ${select(2)}`, 'append', { partitionBy: ['x"y'] });
  const second = await write(`${select(2)} UNION ALL ${select(3)}`, { kind: 'merge', key: ['A B', 'rows'] });
  expect(second.columns.map(({ name }) => name)).toEqual(names);
  expect(await rows()).toEqual([1, 2, 3].map((n) => names.map(() => n)));
  expect(await query(await table.changes(first, second))).toEqual([[...names.map(() => 3), 'insert']]);
});

test('an unnamed struct gets field names, and a PIVOT its columns', async () => {
  const { write, rows } = await tempTable();
  await write("SELECT row(1, TIMESTAMPTZ '2024-01-01') AS r");
  expect(await rows()).toEqual([[{ field_1: 1, field_2: expect.stringContaining('2024-01-01') }]]);
  const { columns } = await write(
    "PIVOT (FROM (VALUES ('a', 1), ('a_1', 2)) t(k, v)) ON k USING max(v)",
    'overwrite',
  );
  expect(columns.map(({ name }) => name)).toEqual(['a', 'a_1']);
  expect(await rows()).toEqual([[1, 2]]);
});
