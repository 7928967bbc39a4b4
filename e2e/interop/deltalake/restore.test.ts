import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { openWorkspace } from '#support/workspace';
import { restoreTable } from '../../../electron/engine/run/restore.ts';
import { deltalakePeer } from './peer.ts';

let ask;
beforeAll(async () => {
  ask = await deltalakePeer();
});

test('deltalake reads a restored version, with its columns, partitions and marks, and can append to it', async () => {
  const { root, lakehouse, write, run, rows } = await openWorkspace();
  for (const sql of ["{{ config(partition_by='part') }} select 1 as id, 'a' as part", "select 'x' as id"]) {
    write({ 'pipelines/p/models/gold/t.sql': sql });
    await run();
  }
  await restoreTable(lakehouse, 'gold.t', 0);

  const path = join(root, 'lake/gold/t');
  const names = ['tarn:definition'];
  const [restored, replaced, pruned, marksThen, marksNow] = await ask(
    { action: 'read', path },
    { action: 'read', path, version: 1 },
    { action: 'query', path, queries: ["select id from t where part = 'a'"] },
    { action: 'marks', path, version: 0, names },
    { action: 'marks', path, names },
    { action: 'append', path, rows: [{ id: 2, part: 'b' }] },
  );
  expect(restored).toEqual({
    version: 2,
    columns: [
      ['id', 'integer'],
      ['part', 'string'],
    ],
    rows: [['1', 'a']],
  });
  expect(replaced.rows).toEqual([['x']]);
  expect(pruned).toEqual([[['1']]]);
  expect(marksThen).toEqual([expect.any(Number)]);
  expect(marksNow).toEqual(marksThen);
  expect(await rows('from gold.t order by id')).toEqual([
    { id: 1, part: 'a' },
    { id: 2, part: 'b' },
  ]);
});
