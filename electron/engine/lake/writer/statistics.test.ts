import { expect, test } from 'vitest';
import { tempTable } from '#support/lake';

async function statisticsOf(value) {
  const { files } = await (await tempTable()).write(`SELECT 1 AS id, ${value} AS v`);
  return files[0].add.stats;
}

test.each([
  ['9007199254740993', '9007199254740993', '9007199254740993'],
  ['unnest([true, false])', 'false', 'true'],
  ["'-0.5'::DECIMAL(1,1)", '-0.5', '-0.5'],
  ['-1.000000000000000001', '-1.000000000000010000', '-1.000000000000000000'],
  ["repeat('🦆', 40)", `"${'🦆'.repeat(32)}"`, `"${'🦆'.repeat(31)}🦇"`],
  ["TIMESTAMPTZ '2024-01-01 00:00:59.999001Z'", '"2024-01-01T00:00:59.999Z"', '"2024-01-01T00:01:00.000Z"'],
  ["{'a.b': unnest([3, NULL]), list: [1], none: NULL, bytes: 'x'::BLOB}", '{"a.b":3}', '{"a.b":3}'],
])('%s lies between %s and %s', async (value, min, max) => {
  expect(await statisticsOf(value)).toContain(
    `"minValues":{"id":1,"v":${min}},"maxValues":{"id":1,"v":${max}}`,
  );
});

test.each(["'nan'::DOUBLE", "'inf'::FLOAT", "DATE 'infinity'"])(
  'a file that holds %s has no bounds',
  async (value) => {
    expect(JSON.parse(await statisticsOf(`unnest([${value}, NULL])`))).toEqual({
      numRecords: 2,
      nullCount: { id: 0, v: 1 },
    });
  },
);
