import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempTable } from '#support/lake';
import { compactTable } from '../../../electron/engine/lake/compaction/compact.ts';
import { deltalakePeer } from './peer.ts';

let ask;
beforeAll(async () => {
  ask = await deltalakePeer();
});

test('deltalake reads a compacted table, from its commits and from its checkpoint, and can append to it', async () => {
  const { table, session, write, rows, directory: path } = await tempTable({ root: tempDirectory() });
  const expected = Array.from({ length: 11 }, (_, id) => [String(id), id % 2 ? 'x/y' : null]);
  for (let id = 0; id < 10; id++) {
    const options = { partitionBy: ['part'], marks: new Map([['offset', id]]) };
    await write(`SELECT ${id} AS id, if(${id} % 2, 'x/y', NULL) AS part`, 'append', options);
    if (id === 4) await compactTable(table, session, { scope: 'all' });
  }
  const { snapshot } = await compactTable(table, session, { scope: 'all' });
  expect(snapshot).toMatchObject({ version: 11, files: { length: 2 } });

  const byId = (answer) => answer.rows.toSorted(([a], [b]) => a - b);
  const [early] = await ask({ action: 'read', path, version: 5 });
  expect(byId(early)).toEqual(expected.slice(0, 5));
  for (let version = 0; version < 10; version++)
    rmSync(join(path, `_delta_log/${String(version).padStart(20, '0')}.json`));
  const [whole, pruned, marks] = await ask(
    { action: 'read', path },
    { action: 'query', path, queries: ["select id from t where part = 'x/y' and id > 6 order by id"] },
    { action: 'marks', path, names: ['tarn:offset'] },
    { action: 'append', path, rows: [{ id: 10, part: null }] },
  );
  expect(byId(whole)).toEqual(expected.slice(0, 10));
  expect(pruned).toEqual([[['7'], ['9']]]);
  expect(marks).toEqual([9]);
  expect(await rows()).toEqual(expected.map(([id, part]) => [Number(id), part]));
});
