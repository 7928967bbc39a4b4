import { expect, test } from 'vitest';
import { openWorkspace } from '#support/workspace';

test.each([
  ['9007199254740991::BIGINT', 9007199254740991],
  ['9007199254740993::BIGINT', '9007199254740993'],
  ['-170141183460469231731687303715884105727::HUGEINT', '-170141183460469231731687303715884105727'],
  ['12345678901234567.89::DECIMAL(19,2)', '12345678901234567.89'],
  ['0.1234567890123456789::DECIMAL(20,19)', '0.1234567890123456789'],
  ['1234.50::DECIMAL(9,2)', 1234.5],
  ['0.0000001::DECIMAL(18,9)', 1e-7],
  ['0.1::FLOAT', 0.1],
  ["'nan'::DOUBLE", 'NaN'],
  ["DATE '2024-02-29'", '2024-02-29'],
  ["TIMESTAMP '2024-08-01 03:00:00'", '2024-08-01T03:00:00'],
  ["TIMESTAMP_NS '2024-08-01 03:00:00.123456789'", '2024-08-01T03:00:00.123456789'],
  ["TIMESTAMPTZ '2024-08-01 00:00:00-03'", '2024-08-01T03:00:00Z'],
  ['INTERVAL 3 DAY', '3 days'],
  ["{'a': [1::BIGINT, NULL], 'b': MAP {1: DATE '2020-01-01'}}", { a: [1, null], b: { 1: '2020-01-01' } }],
])('%s is exact in JSON', async (expression, value) => {
  const { rows } = await openWorkspace();
  expect(await rows(`select ${expression} as v`)).toEqual([{ v: value }]);
});

test.each(['(1, 2)', "[(1, 'x')]", "{'a': row(1, 2)}"])(
  '%s is refused, not cut to its last field',
  async (value) => {
    const { rows } = await openWorkspace();
    await expect(rows(`select ${value} as v`)).rejects.toThrow('its fields have no names');
  },
);

test('errors have their position, and a missing table its remedy', async () => {
  const { rows, run } = await openWorkspace({ 'pipelines/p/models/gold/sales.sql': 'select 1 as n' });
  await run();
  expect(await rows('select n, n from GOLD."Sales";')).toEqual([{ n: 1, 'n:1': 1 }]);
  await expect(rows('select n,\n  nope\nfrom gold.sales')).rejects.toMatchObject({
    problem: { line: 2, column: 3 },
  });
  await expect(rows('select 1,\n  from from')).rejects.toMatchObject({ problem: { line: 2, column: 8 } });
  for (const name of ['sales', 'gold.sale', 'silver.sales']) {
    await expect(rows(`from ${name}`)).rejects.toMatchObject({
      problem: { hint: 'Did you mean gold.sales?' },
    });
  }
});

test('an error late in a large result is an error, not a short result', async () => {
  const { rows } = await openWorkspace();
  await expect(rows("select if(range = 900000, error('late'), 1) from range(1000000)")).rejects.toThrow(
    'late',
  );
});
