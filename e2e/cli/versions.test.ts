import { expect, test } from 'vitest';
import { tarn, tarnJson } from '#support/cli';
import { openWorkspace } from '#support/workspace';

test('diff and restore, with a damaged table nearby', async () => {
  const { root, write, run, rows } = await openWorkspace();
  for (const values of ["(1, 'a'), (2, 'b')", "(2, 'B'), (9007199254740993, 'c')"]) {
    write({
      'pipelines/p/models/gold/t.sql': `select id::bigint as id, name from (values ${values}) t(id, name)`,
    });
    await run();
  }
  write({ 'lake/gold/broken/_delta_log/00000000000000000000.json': '{"add":' });

  const [json, text, misuse, tables] = await Promise.all([
    tarnJson(root, ['diff', 'gold.t', '0', '1', '--key', 'id', '--json']),
    tarn(root, ['diff', 'gold.t', '0', '1', '--limit', '1']),
    tarn(root, ['restore', 'gold.t', 'last']),
    tarn(root, ['tables']),
  ]);
  expect(json).toMatchObject({ added: 1, removed: 1, changed: 1, truncated: false });
  expect(json.rows).toEqual({
    added: [{ id: '9007199254740993', name: 'c' }],
    removed: [{ id: 1, name: 'a' }],
    changed: [{ key: { id: 2 }, cells: { name: { from: 'b', to: 'B' } } }],
  });
  expect(text.stdout).toMatch(/2 rows added, 2 removed\n\nAdded \(the first 1;/);
  expect(misuse.code).toBe(2);
  expect(tables).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('gold.t'),
    stderr: expect.stringContaining('gold.broken is left out'),
  });

  expect(await tarn(root, ['restore', 'gold.t', '0'])).toMatchObject({
    code: 0,
    stdout: 'Restored version 0 of gold.t as version 2: 2 rows.\n',
    stderr: expect.stringContaining('The next run will bring the table up to date again'),
  });
  expect(await rows('select name from gold.t order by id')).toEqual([{ name: 'a' }, { name: 'b' }]);
});
