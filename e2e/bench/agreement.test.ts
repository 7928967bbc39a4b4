import { expect, test } from 'vitest';
import { Agreement } from './agreement.ts';

const REFERENCE = "('a', 10.50, 1.5::DOUBLE, 1), ('b', 2.00, 7.25, 2), ('c', NULL, NULL, 3)";

async function compare(rows: string) {
  const agreement = new Agreement(['gold.sales']);
  const read = (values: string) => () => `FROM (VALUES ${values}) AS t(name, total, score, _source_row)`;
  await agreement.check('first', read(REFERENCE));
  await agreement.check('second', read(rows));
}

test('order, lineage, the width of a type and the last bits of a double may differ', async () => {
  const rows = "('c', NULL, NULL, 9), ('b', 2.000, 7.250000000001::DOUBLE, 8), ('a', 10.5, 1.5, 7)";
  await expect(compare(rows)).resolves.toBeUndefined();
});

test.each([
  ['a cent', REFERENCE.replace('10.50', '10.51')],
  ['a double', REFERENCE.replace('7.25', '7.2501')],
  ['a zero for a null', REFERENCE.replace('NULL, 3', '0, 3')],
  ['a repeated row', `${REFERENCE}, ('c', NULL, NULL, 4)`],
  ['doubles that swap rows', "('a', 10.50, 7.25::DOUBLE, 1), ('b', 2.00, 1.5, 2), ('c', NULL, NULL, 3)"],
])('%s is a disagreement', async (_, rows) => {
  await expect(compare(rows)).rejects.toThrow('second disagrees with first:\ngold.sales');
});
