import { expect, test } from 'vitest';
import { resultsApp } from '#support/results';
import { procedures } from '../contract.ts';

test('pages of a table in one large file follow its order, plain or sorted', async () => {
  const { app, call } = await resultsApp();
  const { lake, database } = app.lakehouse();
  const rows = 300_000;
  const { id, version, files } = await database.withSession(async (session) => {
    const select = `SELECT range AS n, 'row ' || range AS label FROM range(${rows})`;
    const staged = await lake
      .table('gold.big')
      .stage(session, undefined, { select, mode: { kind: 'overwrite' } });
    return staged.commit({});
  });
  expect(files).toHaveLength(1);

  const result = await procedures['lake/rows'].invoke(
    { table: 'gold.big', id, version, first: ['label'] },
    call(),
  );
  const page = (offset, view = {}) =>
    procedures['results/page'].invoke({ id: result.id, view, offset, limit: 2 }, call());
  const expected = (...numbers) => numbers.map((n) => [`row ${n}`, String(n)]);
  expect(await page(122_879)).toEqual(expected(122_879, 122_880));
  expect(await page(rows - 1)).toEqual(expected(rows - 1));
  expect(await page(0, { sort: [{ column: 1, descending: true }] })).toEqual(expected(rows - 1, rows - 2));
});
