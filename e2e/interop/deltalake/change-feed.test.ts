import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempTable } from '#support/lake';
import { compactTable } from '../../../electron/engine/lake/compaction/compact.ts';
import { deltalakePeer } from './peer.ts';

const FEED = { 'delta.enableChangeDataFeed': 'true' };
const key = ['id'];

let ask;
beforeAll(async () => {
  ask = await deltalakePeer();
});

const ROW = fc.tuple(
  fc.integer({ min: 1, max: 12 }),
  fc.constantFrom('a', 'b c/é', null),
  fc.integer({ min: 0, max: 1 }),
);
const ROWS = fc.uniqueArray(ROW, { selector: ([id]) => id, minLength: 3, maxLength: 7 });

const values = (rows) =>
  `SELECT id, part::VARCHAR AS part, v FROM (VALUES ${rows.map(([id, part, v]) => `(${id}, ${part ? `'${part}'` : 'NULL'}, ${v})`).join(', ')}) AS t(id, part, v)`;
const lacking = (rows, others) =>
  rows.filter((row) => !others.some((other) => String(other) === String(row)));
const hasId = (rows, [id]) => rows.some((row) => row[0] === id);
const sorted = (rows) => rows.map(String).sort();

/** The feed that takes one set of rows to another. Only a write by key knows of updates. */
function expectedFeed(before, after, version, isKeyed) {
  const [gone, come] = [lacking(before, after), lacking(after, before)];
  return [
    ...gone.map((row) => [...row, isKeyed && hasId(come, row) ? 'update_preimage' : 'delete', version]),
    ...come.map((row) => [...row, isKeyed && hasId(gone, row) ? 'update_postimage' : 'insert', version]),
  ];
}

test.each([[[]], [['part']]])(
  'load_cdf gives the changes of every kind of write, partitioned by %j',
  async (partitionBy) => {
    const { write, table, session, directory } = await tempTable({ root: tempDirectory() });
    const states = [];
    const feed = [];
    const record = ({ version }, rows, isKeyed = false) => {
      feed.push(...expectedFeed(states.at(-1) ?? [], rows, version, isKeyed));
      states[version] = rows;
    };
    const kept = (rows) => states.at(-1).filter((row) => !hasId(rows, row));

    const [first, ...batches] = fc.sample(ROWS, { seed: 7, numRuns: 13, unbiased: true });
    record(await write(values(first), 'append', { partitionBy, properties: FEED }), first);
    for (let round = 1; batches.length > 0; round++) {
      const [merged, replaced, appended, whole] = batches.splice(0, 4);
      record(await write(values(merged), { kind: 'merge', key }), [...kept(merged), ...merged], true);
      record(await write(values(merged), { kind: 'merge', key }), states.at(-1), true);

      const keys = 'SELECT range::INTEGER AS id FROM range(5)';
      const survivors = kept(replaced).filter(([id]) => id >= 5);
      record(
        await write(values(replaced), { kind: 'replace', key, keys }),
        [...survivors, ...replaced],
        true,
      );

      const fresh = appended.map(([id, ...rest]) => [id + 100 * round, ...rest]);
      record(await write(values(fresh)), [...states.at(-1), ...fresh]);
      record((await compactTable(table, session, { scope: 'all' })).snapshot, states.at(-1));

      const past = await table.at({ version: states.length - 4 });
      record(await (await table.stageRestore(await table.latest(), past)).commit({}), states[past.version]);

      const others =
        partitionBy.length > 0
          ? states.at(-1).filter(([, part]) => !whole.some((row) => row[1] === part))
          : [];
      const mode = partitionBy.length > 0 ? 'overwrite-partitions' : 'overwrite';
      const rows = whole.map(([id, ...rest]) => [hasId(others, [id]) ? id + 1000 * round : id, ...rest]);
      record(await write(values(rows), mode), [...others, ...rows]);
    }

    const [changes] = await ask({
      action: 'changes',
      path: directory,
      from: 0,
      columns: ['id', 'part', 'v'],
    });
    expect(new Set(feed.map((row) => row[3])).size).toBe(4);
    expect(sorted(changes)).toEqual(sorted(feed));
  },
);

test('Tarn keeps up a feed that deltalake switched on, through a new column and a wider type', async () => {
  const { write, directory } = await tempTable({ root: tempDirectory() });
  await write("SELECT * FROM (VALUES (1, 'a', 10), (2, 'a', 20)) AS t(id, part, v)", 'append', {
    partitionBy: ['part'],
  });
  await ask({ action: 'configure', path: directory, properties: FEED });
  await write("SELECT 1 AS id, 'a' AS part, 11 AS v", { kind: 'merge', key });
  const [before] = await ask({ action: 'changes', path: directory, from: 2, columns: ['id', 'v'] });
  expect(sorted(before)).toEqual(['1,10,update_preimage,2', '1,11,update_postimage,2']);

  await write("SELECT 3 AS id, 'b' AS part, 5000000000 AS v, TIMESTAMP '2026-01-02' AS seen");
  const [after] = await ask({ action: 'changes', path: directory, from: 3, columns: ['id', 'v', 'seen'] });
  expect(sorted(after)).toEqual(['3,5000000000,2026-01-02 00:00:00,insert,3']);
});
