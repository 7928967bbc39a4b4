import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempTable } from '#support/lake';
import { SAMPLE_ROW, TYPE_SAMPLES } from '#support/type-samples';
import { openWorkspace } from '#support/workspace';
import { diffVersions } from './diff.ts';

async function comparer() {
  const { write, lake, database } = await tempTable();
  const { root } = await openWorkspace();
  const between = (from, to, key) =>
    database.withSession(async (session) => {
      const request = { table: 'main.t', from: from.version, to: to.version, key };
      const { summary, rows } = await diffVersions({ root, lake }, session, request);
      const read = async (select) =>
        (await session.rows(`FROM (${select}) ORDER BY ALL`)).map((row) => Object.values(row));
      const [added, removed, cells] = [
        await read(rows.added),
        await read(rows.removed),
        await read(rows.cells),
      ];
      return { summary, added, removed, cells };
    });
  const compare = async (before, after, key = []) =>
    between(await write(before, 'overwrite'), await write(after, 'overwrite'), key);
  return { write, between, compare };
}

const values = (rows, names) => `FROM (VALUES ${rows}) t(${names})`;

test('is the difference of two multisets, in either direction and across appends', async () => {
  const { write, between } = await comparer();
  const less = (these, those) => {
    const left = [...those];
    return these
      .filter((x) => !left.includes(x) || left.splice(left.indexOf(x), 1).length === 0)
      .map(String)
      .sort();
  };
  const versions = [];
  const lists = fc.sample(fc.array(fc.constantFrom(1, 2, 3, null), { maxLength: 8 }), {
    seed: 3,
    numRuns: 6,
  });
  for (const [index, list] of lists.entries()) {
    const mode = index % 3 === 1 ? 'append' : 'overwrite';
    const snapshot = await write(`SELECT unnest(${JSON.stringify(list)}::INT[]) AS x`, mode);
    versions.push({ snapshot, rows: mode === 'append' ? [...versions.at(-1).rows, ...list] : list });
  }
  for (const [from, to] of [
    [0, 1],
    [1, 0],
    [1, 2],
    [2, 5],
    [4, 1],
    [3, 3],
  ].map((pair) => pair.map((n) => versions[n]))) {
    const { added, removed } = await between(from.snapshot, to.snapshot, []);
    expect(added.flat().map(String).sort()).toEqual(less(to.rows, from.rows));
    expect(removed.flat().map(String).sort()).toEqual(less(from.rows, to.rows));
  }
});

test('pairs rows by key, NULL included, but not where the key repeats', async () => {
  const { compare } = await comparer();
  const diff = await compare(
    values(
      "(1, 'a', 1), (2, 'b', 2), (3, 'c', 3), (NULL, 'n', 0), (5, 'p', 0), (5, 'q', 0)",
      'id, before, n',
    ),
    values("(1, 'a', 1), (2, 'B', NULL), (4, 'd', 4), (NULL, 'm', 0), (5, 'r', 0)", 'id, before, n'),
    ['ID'],
  );
  expect(diff).toMatchObject({
    summary: { key: ['id'], added: 2, removed: 3, changed: 2, repeatedKeys: 1 },
    added: [
      [4, 'd', 4],
      [5, 'r', 0],
    ],
    removed: [
      [3, 'c', 3],
      [5, 'p', 0],
      [5, 'q', 0],
    ],
    cells: [
      [2, 'before', 'b', 'B'],
      [2, 'n', '2', null],
      [null, 'before', 'n', 'm'],
    ],
  });
  await expect(compare('SELECT 1 AS a', 'SELECT 1 AS a, 2 AS b', ['b'])).rejects.toThrow(
    '"b" cannot be a key',
  );
});

test('compares values across types without rounding either', async () => {
  const { compare } = await comparer();
  const cases = [
    ['1::BIGINT', '1::TINYINT', 0],
    ['300', '44::TINYINT', 1],
    ['1.5::DOUBLE', '2', 1],
    ['2::DOUBLE', '2', 0],
    ['9007199254740993', '9007199254740992::DOUBLE', 1],
    ['1.50::DECIMAL(5,2)', '1.5::DECIMAL(2,1)', 0],
    ["'01'", '1', 1],
    ['1', "'1'", 0],
    ["'x'", 'NULL::INT', 1],
    ["TIMESTAMP '2024-01-01 10:00'", "DATE '2024-01-01'", 1],
    ["DATE '2024-01-01'", '[1]', 1],
    ["{'a': 1}", "{'b': 1}", 1],
    ["{'a': 1, 'b': 2}", "{'a': 1}", 1],
    ['INTERVAL 1 MONTH', 'INTERVAL 30 DAY', 1],
    ["'nan'::DOUBLE", "'nan'::DOUBLE", 0],
  ];
  for (const [before, after, changed] of cases) {
    const { summary } = await compare(
      `SELECT 1 AS id, ${before} AS x`,
      `SELECT 1::BIGINT AS id, ${after} AS x`,
      ['id'],
    );
    expect(summary, `${before} to ${after}`).toMatchObject({ added: 0, removed: 0, changed });
  }
});

test("reports columns apart from rows, and shows each row with its own version's", async () => {
  const { compare } = await comparer();
  expect(
    await compare(
      values("(1, 'a'), (2, 'b')", 'id, old'),
      values('(true, 2::BIGINT), (false, 3)', 'fresh, id'),
    ),
  ).toMatchObject({
    summary: {
      schema: {
        added: [{ name: 'fresh', type: 'BOOLEAN' }],
        removed: [{ name: 'old', type: 'VARCHAR' }],
        retyped: [{ name: 'id', from: 'INTEGER', to: 'BIGINT' }],
      },
    },
    added: [[false, '3']],
    removed: [[1, 'a']],
  });
  expect(await compare('SELECT 1 AS a', 'SELECT 1 AS b')).toMatchObject({ added: [[1]], removed: [[1]] });
});

test('handles every type', async () => {
  const { compare } = await comparer();
  const nulls = `SELECT 1 AS id, t.* FROM range(1) LEFT JOIN (${SAMPLE_ROW}) AS t ON false`;
  const full = `SELECT 1 AS id, * FROM (${SAMPLE_ROW})`;
  expect((await compare(full, full)).summary).toMatchObject({ added: 0, removed: 0 });
  const { cells } = await compare(full, nulls, ['id']);
  expect(cells).toHaveLength(TYPE_SAMPLES.length);
});

test("takes the key from the model's unique_key, or else from a uniqueness test", async () => {
  const { lakehouse, run } = await openWorkspace({
    'pipelines/p/models/gold/merged.sql':
      "{{ config(materialized='incremental', unique_key='b') }} select 1 a, 2 b",
    'pipelines/p/models/gold/tested.sql': 'select 1 a, 2 b',
    'pipelines/p/models/gold/plain.sql': 'select 1 a, 2 b',
    'pipelines/p/models/schema.yml':
      'models: [{name: tested, tests: [unique_combination: {columns: [a, b]}]}]',
  });
  await run();
  for (const [table, key] of Object.entries({
    'gold.merged': ['b'],
    'gold.tested': ['a', 'b'],
    'gold.plain': [],
  })) {
    const { summary } = await lakehouse.database.withSession((session) =>
      diffVersions(lakehouse, session, { table, from: 0, to: 0 }),
    );
    expect(summary.key).toEqual(key);
  }
});
