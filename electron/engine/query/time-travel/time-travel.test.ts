import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '#support/temp';
import { openWorkspace } from '#support/workspace';
import { withQuery } from '../dashboard/query.ts';
import { withDashboardSession } from '../dashboard/session.ts';
import { surveyTables } from '../list-tables.ts';

/** `gold.t`, whose version n has one row, with x = 10 n. */
async function threeVersions() {
  const workspace = await openWorkspace();
  for (const x of [0, 10, 20]) {
    workspace.write({ 'pipelines/p/models/gold/t.sql': `select 'k' as k, ${x} as x` });
    await workspace.run();
  }
  return { ...workspace, table: workspace.lakehouse.lake.table('gold.t') };
}

test('reads the version asked for, wherever a table can stand', async () => {
  const { rows, table } = await threeVersions();
  const time = (await table.at({ version: 1 })).timestamp.toISOString();
  const cases = {
    'select t.x from gold.t at (version => 1)': 10,
    'select a.x from gold.t as a at (version => 0)': 0,
    'select a.x from "GOLD"."T" AT(VERSION=>1) a;': 10,
    'select y as x from gold.t a(j, y) /* then */ at (version => 3 - 2)': 10,
    'select a.x + b.x + t.x as x from gold.t at (version => 1) a, gold.t b at (version => 2), gold.t': 50,
    'with old as (from gold.t at (version => 1)) select x from old': 10,
    'select k as x from (pivot gold.t at (version => 1) on k using sum(x))': 10,
    'select x from gold.t at (version => (select x // 10 from gold.t at (version => 1)))': 10,
    [`select x from gold.t at (timestamp => '${time}')`]: 10,
    [`select x from gold.t at (timestamp => timestamptz '${time}' - interval 1 microsecond)`]: 0,
    'select x from gold.t at (timestamp => now() + interval 1 day -- later\n)': 20,
    "select 'gold.t at (version => 9)' as x": 'gold.t at (version => 9)',
  };
  for (const [sql, x] of Object.entries(cases)) expect(await rows(sql), sql).toEqual([{ x }]);
});

test('says what is wrong with a clause, and keeps the place of other errors', async () => {
  const { rows, table, root } = await threeVersions();
  rmSync(join(root, 'lake/gold/t', (await table.at({ version: 0 })).files[0].path));
  const cases = [
    ['from gold.t\n  at (version => 9)', /no version 9: it has versions 0 to 2/, 2, 3],
    ['from gold.t at (version => 0)', /Version 0 of gold.t can no longer be read/, 1, 13],
    ['from gold.t at (version => 1.5)', /a whole number, not 1.5/, 1, 13],
    ['from gold.t at (timestamp => null)', /not NULL/, 1, 13],
    ["from gold.t at (timestamp => '2001-01-01')", /no version as early as/, 1, 13],
    ['from gold.t at (version => 1; select 1)', /syntax error/, 1, 13],
    ['from gold.u at (version => 1)', /no table gold.u/, 1, 13],
    ['from gold.t at (version => 1) where nope', /nope/, 1, 37],
    ['from gold.t at (\nversion => 1) where nope', /nope/, 2, 21],
  ];
  for (const [sql, message, line, column] of cases) {
    await expect(rows(sql), sql).rejects.toMatchObject({
      problem: { message: expect.stringMatching(message), line, column },
    });
  }
});

test("a dashboard's filter can choose the version", async () => {
  const { lakehouse } = await threeVersions();
  const parameters = { v: { type: 'INTEGER', value: '1' } };
  const result = await withDashboardSession(lakehouse, (session) =>
    withQuery(
      { session, lake: lakehouse.lake, parameters },
      'select x from gold.t at (version => $v) old',
      { file: 'board.yml', line: 1 },
      async (query) => ({ tables: query.tables, rows: (await query.read(`FROM ${query.source}`)).rows }),
    ),
  );
  expect(result).toEqual({ tables: ['gold.t'], rows: [['10']] });
});

test('an unreadable table hides no other', async () => {
  const { root, rows, lakehouse } = await threeVersions();
  writeFiles(root, { 'lake/gold/broken/_delta_log/00000000000000000000.json': '{"add":' });
  expect(await surveyTables(lakehouse.lake)).toMatchObject({
    tables: [{ name: 'gold.t' }],
    unreadable: [{ name: 'gold.broken', failure: { message: expect.stringContaining('gold.broken') } }],
  });
  expect(await rows('select table_name from information_schema.tables')).toEqual([{ table_name: 't' }]);
  await expect(rows('from gold.broken')).rejects.toThrow('gold.broken');
});
