import { expect, test } from 'vitest';
import { sql, tarn, tarnJson } from '#support/cli';
import { sparkUrl } from '#support/spark/url';
import { openWorkspace } from '#support/workspace';

test('the built command line runs on the cluster in SPARK_REMOTE, and places what Spark rejects', async () => {
  const { root, write } = await openWorkspace({
    'pipelines/p/pipeline.yml': 'sources: { sales: {} }\n',
    'inbox/p/sales.csv': 'id,amount\n1,5\n2,7\n',
    'pipelines/p/models/gold/total.sql': "select sum(amount) as total from {{ source('bronze', 'sales') }}",
  });
  const env = { SPARK_REMOTE: sparkUrl() };
  expect((await tarnJson(root, ['run', '--engine', 'spark', '--json'], env)).steps).toMatchObject([
    { name: 'bronze.sales', status: 'built', engine: 'spark', rows: 2 },
    { name: 'gold.total', status: 'built', engine: 'spark', rows: 1 },
  ]);

  write({ 'pipelines/p/models/gold/total.sql': 'select\n  epoch_ms(1) as total' });
  const { code, stderr } = await tarn(root, ['run', '--engine', 'spark'], env);
  expect(code).toBe(1);
  expect(stderr).toContain('pipelines/p/models/gold/total.sql:2');
  expect(stderr).toContain('UNRESOLVED_ROUTINE');
  expect(await sql(root, 'from gold.total')).toEqual([{ total: 12 }]);
});
