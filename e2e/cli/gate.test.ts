import { expect, test } from 'vitest';
import { sql, tarn, tarnJson } from '#support/cli';
import { openWorkspace, statuses } from '#support/workspace';

test('a failing test leaves the previous version readable, skips dependants and exits 1', async () => {
  const model = 'pipelines/p/models/silver/x.sql';
  const { root, run, write } = await openWorkspace({
    [model]: 'select 1 as n',
    'pipelines/p/models/gold/y.sql': "from {{ ref('x') }}",
    'pipelines/p/models/schema.yml': 'models: [{name: x, columns: [{name: n, data_tests: [not_null]}]}]',
  });
  await run();
  write({ [model]: 'select null::int as n' });
  expect(await tarnJson(root, ['run', '--dry-run', '--exclude', 'gold', '--json'])).toEqual({
    dry_run: true,
    steps: [{ name: 'silver.x', action: 'rebuild', reason: 'its SQL or config changed' }],
  });
  const { code, stdout } = await tarn(root, ['run', '--json']);
  expect([code, statuses(JSON.parse(stdout))]).toEqual([1, { 'silver.x': 'failed', 'gold.y': 'skipped' }]);
  expect(await sql(root, 'from silver.x')).toEqual([{ n: 1 }]);
});

test('a view that passes its gate is reported as a view, and not as a table of no rows', async () => {
  const { root } = await openWorkspace({
    'pipelines/p/models/gold/v.sql': "{{ config(materialized='view') }} select 1 as n",
  });
  expect((await tarn(root, ['run'])).stderr).toMatch(/^built +gold\.v +view /m);
});
