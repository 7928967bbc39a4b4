import { expect, test } from 'vitest';
import { tempDatabase } from '#support/fixtures';
import { literal } from './sql.ts';
import { requireSelect } from './statement.ts';

test.each([
  ['select 1; -- done', 'select 1'],
  ['select \';\' as "a;" /* ; /* ; */ */ ;;', 'select \';\' as "a;" /* ; /* ; */ */ '],
  ['select $a$;$a$ -- ;', 'select $a$;$a$ -- ;'],
  ['pivot (select 1 a, 2 b) on a using sum(b)', 'pivot (select 1 a, 2 b) on a using sum(b)'],
  ['describe select 1', 'describe select 1'],
])('%s is one query', async (sql, select) => {
  const { session } = await tempDatabase();
  expect(await requireSelect(session, sql)).toBe(select);
});

test.each([
  '',
  '-- nothing',
  'select 1; select 2',
  "copy (select 1) to 'x.csv'",
  'with a as (select 1) insert into t from a',
  'select 1); drop table t; select (1',
  'install httpfs',
  "from enable_logging(storage = 'memory')",
  'from --\rtruncate_duckdb_logs\u200B()',
  'set threads = 1',
])('%j is refused', async (sql) => {
  const { session } = await tempDatabase();
  await expect(requireSelect(session, sql)).rejects.toMatchObject({ code: 'query' });
});

test('any text survives as a literal', async () => {
  const { session } = await tempDatabase();
  const text = "'; drop table t; --\\ \0 \n é";
  expect(await session.rows(`select ${literal(text)} as v`)).toEqual([{ v: text }]);
});

test('sessions keep their views apart, and an abort stops a long query', async () => {
  const { database, session } = await tempDatabase();
  await session.defineView('gold.a', 'select 1 as n');
  const controller = new AbortController();
  await database.withSession(async (other) => {
    await other.defineView('gold.a', 'select 2 as n');
    expect([await session.rows('from gold.a'), await other.rows('from gold.a')]).toEqual([
      [{ n: 1 }],
      [{ n: 2 }],
    ]);
    const endless = other.rows('select sum(hash(range)) from range(1000000000000)');
    controller.abort();
    await expect(endless).rejects.toMatchObject({ code: 'cancelled' });
  }, controller.signal);
});
