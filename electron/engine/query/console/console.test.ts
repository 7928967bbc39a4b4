import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openWorkspace } from '#support/workspace';
import { Database } from '../../compute/database.ts';
import { literal } from '../../compute/sql.ts';
import { completeSql } from './complete.ts';
import { ConsoleDatabase } from './database.ts';
import { formatSql } from './format.ts';
import { chooseStatement } from './statements.ts';
import { loadVocabulary } from './vocabulary.ts';
import { explainQuery } from '../stream-query.ts';

async function openDatabase() {
  const database = await Database.open();
  onTestFinished(() => database.close());
  return database;
}

/** A bar marks the cursor, and two mark a selection. */
function marked(sql: string) {
  const start = sql.indexOf('|');
  return { text: sql.replaceAll('|', ''), start, end: Math.max(start, sql.lastIndexOf('|') - 1) };
}

test.each([
  ['select 1; sel|ect 2', 'select 2'],
  ['select 1;| select 2', 'select 1'],
  ['select 1;\n|\nselect 2', 'select 1'],
  ['select 1;\n| select 2', 'select 2'],
  ['select 1;\n-- about| two\nselect 2', 'select 2'],
  ['select 1\n|\n, 2; select 3', 'select 1\n\n, 2'],
  ['select \';\' /* ; */, $$;$$ as "|;"; select 2', 'select \';\' /* ; */, $$;$$ as ";"'],
  ['from (|select 1|) limit 2', 'select 1'],
])('Run in %j means %j', (sql, expected) => {
  const { text, ...selection } = marked(sql);
  const { start, end } = chooseStatement(text, selection);
  expect(text.slice(start, end)).toBe(expected);
});

describe('completion', () => {
  const columns = (...names: string[]) => names.map((name) => ({ name, type: 'INTEGER' }));
  const tables = [
    { name: 'gold.sales', columns: columns('total', 'Unit price', 'order') },
    { name: 'silver.shops', columns: columns('city') },
  ] as const;
  const complete = async (sql: string) => {
    const { text, start } = marked(sql);
    return completeSql(text, start, [...tables], await loadVocabulary(await openDatabase()));
  };
  const SALES = ['total', '"Unit price"', '"order"'];

  test.each([
    ['select * from |', 'table', ['gold.sales', 'silver.shops']],
    ['select * from gold.sales, s|', 'schema', ['gold', 'silver']],
    ['from GOLD.|', 'table', ['sales']],
    ['select | from gold.sales', 'column', SALES],
    ['select s.| from gold.sales x join silver.shops as s on true', 'column', ['city']],
    ['select s.| from gold.sales at (version => 1) s', 'column', SALES],
    ['from gold.sales; select sum(|) from silver.shops', 'column', ['city']],
    ['select 1 from gold.sales union select | from silver.shops', 'column', ['city']],
    ['select extract(year from |) from silver.shops', 'column', ['city']],
    ['select count(*) as n from silver.shops order by |', 'column', ['city', 'n']],
    [
      'with c as (select *, 1 one, two: 2 from silver.shops) select c.| from c',
      'column',
      ['city', 'one', 'two'],
    ],
    ['select q.| from (select s.total, 1 + 1 from gold.sales s) q', 'column', ['total']],
    ['from silver.shops o where exists (from gold.sales where o.|', 'column', ['city']],
    ["select s.| from {{ ref('shops') }} s", 'column', ['city']],
    ['select "Un|" from gold.sales', 'column', ['total', 'Unit price', 'order']],
  ])('%s offers each %s', async (sql, kind, expected) => {
    const offered = (await complete(sql)).filter((completion) => completion.kind === kind);
    expect(offered.map(({ insert }) => insert)).toEqual(expected);
  });

  test.each(["select 'a|'", 'select 1 -- a|', 'select 1.|', 'select 1 as t|', 'from gold.sales s|'])(
    '%s offers nothing',
    async (sql) => expect(await complete(sql)).toEqual([]),
  );

  test('functions are offered where they can stand', async () => {
    const labels = async (sql: string) => (await complete(sql)).map(({ label }) => label);
    expect(await labels('select d|')).toContain('date_trunc');
    expect(await labels('select d|')).not.toContain('read_csv');
    expect(await labels('from r|')).toContain('read_csv');
  });
});

describe('formatting', () => {
  test('lays out what it can, keeping case and comments', async () => {
    expect(await formatSql('select a=-1 Year -- why\nfrom t;select (')).toEqual({
      text: 'select\n  a = -1 Year -- why\nfrom\n  t;\n\nselect (\n',
      skipped: 1,
    });
  });

  test('never changes what DuckDB parses', async () => {
    const session = await (await openDatabase()).openSession();
    const tree = async (sql: string) => {
      const [{ json }] = await session.rows(`SELECT json_serialize_sql(${literal(sql)}) AS json`);
      return JSON.parse(json, (key, value) => (key === 'query_location' ? undefined : value));
    };
    const operand = fc.constantFrom(
      'a',
      't.a',
      '1',
      '-1',
      '1.',
      '.5',
      '1.5e-3',
      '1e+3',
      '1_000',
      "'a'\n'b'",
      "x'ff'",
      "e'\\n'",
      "date'2020-01-01'",
      '$$ a\n b $$',
      '"a  b"',
      '$1',
      'l[1:2]',
      "{'k':1}",
      'f(a:=1)',
      'a::int',
      '/* a /* b */ c */1',
      '-- c\n1',
    );
    const operator = fc.constantFrom(
      '+',
      '-',
      '- ',
      '*',
      '**',
      '//',
      '=',
      '!=',
      '<',
      '<=',
      '<->',
      '->',
      '->>',
      '||',
      '^@',
      '@>',
      '~~',
      '<<',
      '%',
      ',',
    );
    const queries = fc.sample(fc.tuple(operand, operator, operand, operator, operand), {
      seed: 7,
      numRuns: 300,
    });
    let compared = 0;
    for (const sql of queries.map((parts) => `select ${parts.join('')} from t`)) {
      const [before, { text, skipped }] = [await tree(sql), await formatSql(sql)];
      if (before.error || skipped) continue;
      expect(await tree(text), sql).toEqual(before);
      compared++;
    }
    await session.close();
    expect(compared).toBeGreaterThan(150);
  });
});

test('a query reads a file by its path, and can neither write nor reach the network', async () => {
  const { root, rows } = await openWorkspace({ 'data.csv': 'n\n1\n' });
  const path = literal(join(root, 'data.csv'));
  expect(await rows("from 'data.csv'")).toEqual([{ n: 1 }]);
  const profile = `from enable_profiling(format := 'json', save_location := ${path})`;
  await expect(rows(profile)).rejects.toThrow('enable_profiling() cannot run here');
  await expect(rows(`from query(${literal(profile)})`)).rejects.toThrow('query() cannot run here');
  await expect(rows(`explain analyze copy (select 2) to ${path}`)).rejects.toThrow('Only a single SELECT');
  await expect(rows("from 'http://127.0.0.1:9/a.csv'")).rejects.toThrow('cannot reach the network');
  expect(readFileSync(join(root, 'data.csv'), 'utf8')).toBe('n\n1\n');
});

test('a plan with timings starts at its total, and an error in it has its position', async () => {
  const { lakehouse } = await openWorkspace();
  const plan = await explainQuery(lakehouse, 'from range(1234)', 'analyze');
  expect(plan.split('\n')[2]).toContain('Total Time');
  expect(plan).toContain('1,234 rows');
  await expect(explainQuery(lakehouse, 'select nope', 'plan')).rejects.toMatchObject({
    problem: { line: 1, column: 8 },
  });
});

test("the console's database follows the limits in tarn.yml", async () => {
  const { root, write } = await openWorkspace({ 'tarn.yml': 'limits: { memory: 256MiB, threads: 3 }' });
  const database = new ConsoleDatabase(root);
  onTestFinished(() => database.close());
  const limits = async () =>
    (await database.get()).withSession((session) =>
      session.rows(
        "SELECT current_setting('memory_limit') AS memory, current_setting('threads')::INT AS threads",
      ),
    );
  expect(await limits()).toEqual([{ memory: '256.0 MiB', threads: 3 }]);
  write({ 'tarn.yml': 'limits: { memory: 1GiB, threads: 1 }' });
  expect(await limits()).toEqual([{ memory: '1.0 GiB', threads: 1 }]);
});
