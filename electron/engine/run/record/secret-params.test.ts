import { expect, test } from 'vitest';
import { openWorkspace } from '#support/workspace';
import { rerunRequest } from '../rerun.ts';
import { readRun } from './run-log.ts';

test('a secret param is masked in the whole record, and a rerun asks for it again', async () => {
  const { run, root, write, rows } = await openWorkspace({
    'pipelines/p/pipeline.yml': "params: { api_key: '', feed: '', sort_key: '', use_auth: false }",
    'pipelines/p/models/gold/a.sql': "select '{{ var('api_key') }}'::integer as n",
  });
  const secret = { api_key: 'hunter2', feed: 'https://feed.example/?token=abcdef' };
  const plain = { sort_key: 'customer_id', use_auth: 'true' };
  const failed = await readRun(root, (await run({ params: { ...secret, ...plain } })).id);
  expect(failed.params).toEqual({ api_key: '*****', feed: 'https://feed.example/?token=*****', ...plain });
  expect(failed.steps[0].error.message).toContain('*****');
  expect(JSON.stringify(failed)).not.toMatch(/hunter2|abcdef/);

  expect(() => rerunRequest(failed)).toThrow('kept no value for api_key, feed');
  write({ 'pipelines/p/models/gold/a.sql': "select length('{{ var('api_key') }}') as n" });
  await run(rerunRequest(failed, undefined, secret));
  expect(await rows('from gold.a')).toEqual([{ n: 7 }]);
});
