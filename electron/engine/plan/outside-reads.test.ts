import { expect, test } from 'vitest';
import { writeFiles } from '#support/temp';
import { openWorkspace } from '#support/workspace';
import { literal } from '../compute/sql.ts';
import { readsFiles } from './outside-reads.ts';

test.each([
  "from 'rates.csv'",
  "from'rates.csv'",
  "from 'Zoe''s/rates.csv'",
  'from "data/rates.parquet"',
  'from $$rates.csv$$',
  'from rates.csv.gz',
  "from -- the bank's\n 'rates.csv'",
  "from a, 'rates.csv'",
  "from (select 1 where true) a join b on a.x = b.limit, 'rates.csv'",
  "from a left join /* daily */ 'rates.csv' using (day)",
  "from ('rates.csv' cross join a)",
  "select distinct x, (select max(r) from 'rates.csv') from a",
  "unpivot 'rates.csv' on eur, usd",
  "from read_csv /* daily */ ('rates.txt')",
  "from parquet_metadata('rates.parquet')",
])('%s reads files', (sql) => {
  expect(readsFiles(sql)).toBe(true);
});

test.each([
  'from "bronze"."csv", "bronze"."json"',
  "from a where host is distinct from 'example.com'",
  "select trim('w' from 'www.example.com'), extract(second from '10:00:00.5'::time)",
  "from a -- was: from read_csv('rates.csv')",
  "select 'from ''rates.csv''', 'b.csv', a.json from a order by 1, a.json",
  "from a select x, 'b.csv'",
  "from (values ('a.csv'), ('b.csv', 'c.csv')), unnest(['a.csv', 'b.csv'])",
  "from a join b on a.name in ('a.csv', 'b.csv')",
  "from a unpivot (amount for kind in ('a.csv', 'b.csv'))",
])('%s reads none', (sql) => {
  expect(readsFiles(sql)).toBe(false);
});

test('a model follows a file whose path has a quote, and one on a table named csv is left alone', async () => {
  const { root, run, rows } = await openWorkspace({
    "Zoe's/rates.csv": 'n\n1\n',
    'pipelines/p/models/silver/csv.sql': 'select 1 as n',
    'pipelines/p/models/gold/log.sql': "{{ config(materialized='incremental') }} from {{ ref('csv') }}",
  });
  writeFiles(root, { 'pipelines/p/models/gold/rates.sql': `from ${literal(`${root}/Zoe's/rates.csv`)}` });
  await run();
  writeFiles(root, { "Zoe's/rates.csv": 'n\n2\n' });
  await run();
  expect(await rows('from gold.rates')).toEqual([{ n: 2 }]);
  expect(await rows('from gold.log')).toEqual([{ n: 1 }]);
});
