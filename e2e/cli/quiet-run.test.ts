import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { tarn } from '#support/cli';
import { writeFiles } from '#support/temp';
import { openWorkspace } from '#support/workspace';

const model = 'pipelines/p/models/gold/a.sql';

test('a repeated run with nothing to do says the same, without loading DuckDB', async () => {
  const { root, run } = await openWorkspace({
    [model]: 'select 1 as n',
    'spy.cjs': `process.on('exit', () => console.error(Object.keys(require.cache).some((path) => /duckdb/.test(path))));`,
  });
  await run();
  // Files whose times are too recent to trust are never remembered, and some file systems count in steps of 2 s.
  await sleep(2100);
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(root, 'spy.cjs'))}` };
  const stderr = async () => (await tarn(root, ['run'], env)).stderr;

  expect(await stderr()).toBe('unchanged  gold.a\ntrue\n');
  expect(await stderr()).toBe('unchanged  gold.a\nfalse\n');
  writeFiles(root, { [model]: 'select 2 as n' });
  expect(await stderr()).toMatch(/^built +gold\.a/);
});
