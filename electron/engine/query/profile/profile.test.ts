import { expect, test } from 'vitest';
import { tempDatabase } from '#support/fixtures';
import { SAMPLE_ROW } from '#support/type-samples';
import { describeColumns } from '../../lake/schema/describe.ts';
import { profileColumn } from './profile.ts';

async function profile(select) {
  const { session } = await tempDatabase();
  const [column] = await describeColumns(session, select);
  return profileColumn(session, select, column);
}

const counts = ({ distribution }) => distribution.bins.map(({ count }) => count);

test('whole numbers get even bins, with exact ends', async () => {
  const result = await profile('SELECT nullif(i, 64) AS x FROM range(65) t(i)');
  expect(result).toMatchObject({ rows: 65, nulls: 1, distinct: { count: 64, approximate: false } });
  expect(counts(result)).toEqual(Array(32).fill(2));
  expect(result.distribution.bins[31].range).toEqual({ min: '62', max: '63' });
});

test('numbers too close for a double keep every digit', async () => {
  expect(await profile('SELECT 9223372036854775800 + i AS x FROM range(7) t(i)')).toMatchObject({
    range: { min: '9223372036854775800', max: '9223372036854775806' },
    distinct: { count: 7 },
    distribution: { kind: 'top' },
  });
});

test('NaN and infinities are counted, and kept out of the range and the bins', async () => {
  const result = await profile(
    "SELECT unnest(['nan', 'nan', 'inf', '-inf', '-1.7e308', '1', '2', '3', '4', '1.7e308']::DOUBLE[]) AS x",
  );
  expect(result.range).toEqual({ min: '-1.7e+308', max: '1.7e+308' });
  expect(result.nonFinite).toEqual([
    { value: 'NaN', count: 2 },
    { value: '-Infinity', count: 1 },
    { value: 'Infinity', count: 1 },
  ]);
  expect(counts(result).filter(Boolean)).toEqual([1, 4, 1]);

  const dates = await profile(
    "SELECT DATE '2024-01-01' + i::INT AS x FROM range(9) t(i) UNION ALL SELECT 'infinity'::DATE",
  );
  expect(dates).toMatchObject({ range: { max: '2024-01-09' }, nonFinite: [{ count: 1 }] });
  expect(counts(dates)).toEqual(Array(9).fill(1));
});

test('text and nested values list the commonest; a column of NULL has nothing to list', async () => {
  expect((await profile("SELECT unnest(['b', '', 'b', NULL]) AS x")).distribution.values).toEqual([
    { value: 'b', count: 2 },
    { value: '', count: 1 },
  ]);
  const nested = await profile('SELECT unnest([[1], [1], [2, NULL]]) AS x');
  expect(nested.range).toBeUndefined();
  expect(nested.distribution.values[0]).toEqual({ value: '[1]', count: 2 });
  for (const rows of [0, 3]) {
    expect(await profile(`SELECT NULL::DOUBLE AS x FROM range(${rows})`)).toEqual({
      name: 'x',
      rows,
      nulls: rows,
      distinct: { count: 0, approximate: false },
      nonFinite: [],
      distribution: { kind: 'top', values: [], sampled: false },
    });
  }
});

test('handles every type', async () => {
  const { session } = await tempDatabase();
  for (const column of await describeColumns(session, SAMPLE_ROW)) {
    expect(await profileColumn(session, SAMPLE_ROW, column)).toMatchObject({
      distinct: { count: 1 },
      distribution: { values: [{ count: 1 }] },
    });
  }
  for (const type of ['TIMESTAMP_S', 'TIMESTAMP_NS', 'TIMESTAMPTZ', 'TIME']) {
    const times = `SELECT (TIMESTAMP '2024-01-01' + to_minutes(i))::${type} AS x FROM range(32) t(i)`;
    expect(counts(await profile(times))).toEqual(Array(32).fill(1));
  }
});

test('a very large distinct count is an estimate, and says so', async () => {
  const { distinct, distribution } = await profile(
    "SELECT CASE WHEN i % 10 = 0 THEN 'often' ELSE i::VARCHAR END AS x FROM range(1000000) t(i)",
  );
  expect(distinct.approximate).toBe(true);
  expect(Math.abs(distinct.count / 900_001 - 1)).toBeLessThan(0.02);
  expect(distribution.sampled).toBe(true);
  expect(distribution.values[0]).toEqual({ value: 'often', count: 100_000 });
});

test('can be cancelled', async () => {
  const { database, session } = await tempDatabase();
  const endless = 'SELECT hash(i) AS x FROM range(1000000000000) t(i)';
  const [column] = await describeColumns(session, endless);
  await expect(
    database.withSession((own) => profileColumn(own, endless, column), AbortSignal.timeout(50)),
  ).rejects.toMatchObject({ code: 'cancelled' });
});
