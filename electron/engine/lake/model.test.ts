import fc from 'fast-check';
import { expect, test } from 'vitest';
import { minus, sorted, tempTable } from '#support/lake';
import { literal } from '../compute/sql.ts';
import { compactTable } from './compaction/compact.ts';

const id = fc.option(fc.integer({ min: 0, max: 5 }));
const row = fc.tuple(id, fc.constantFrom('a', 'A', 'x/y', null), fc.integer({ min: 0, max: 2 }));
const step = fc.record({
  kind: fc.constantFrom('append', 'append', 'merge', 'merge', 'replace', 'overwrite-partitions', 'overwrite'),
  rows: fc.array(row, { maxLength: 5 }),
  keyLength: fc.constantFrom(1, 2),
  doomed: fc.option(row),
  fractional: fc.constantFrom(false, false, false, true),
  marks: fc.dictionary(fc.constantFrom('x', 'y', 'z'), fc.nat(3)),
  compact: fc.boolean(),
  resetMarks: fc.constantFrom(false, false, true),
});

function select(rows, amountType) {
  const values = [[null, null, null], ...rows].map(
    (each, index) => `(${[...each, index].map(literal).join()})`,
  );
  return `SELECT id::INT AS id, part::TEXT AS part, amount::${amountType} AS amount
          FROM (VALUES ${values.join()}) t(id, part, amount, position) WHERE position > 0`;
}

test('any sequence of writes and compactions leaves what a list of rows would hold', async () => {
  let [runs, compactions, readsOfFeed] = [0, 0, 0];
  const property = fc.asyncProperty(
    fc.boolean(),
    fc.array(step, { minLength: 11, maxLength: 14 }),
    async (partitioned, steps) => {
      const { table, session, write, rows, query, reopen, filesOnDisk } = await tempTable();
      const versions = [];
      const properties = { 'delta.enableChangeDataFeed': String(runs++ % 4 !== 0) };
      for (const { keyLength, doomed, fractional, resetMarks, compact, ...next } of steps) {
        const kind = next.kind === 'overwrite-partitions' && !partitioned ? 'append' : next.kind;
        const previous = versions.at(-1) ?? { rows: [], marks: {} };
        const keyOf = (each) =>
          JSON.stringify(kind === 'overwrite-partitions' ? each[1] : each.slice(0, keyLength));
        let fresh = next.rows.map(([key, part, amount]) => [key, part, amount + (fractional ? 0.75 : 0)]);
        if (kind === 'merge') fresh = [...new Map(fresh.map((each) => [keyOf(each), each])).values()];
        const extra = kind === 'replace' && doomed ? [doomed] : [];
        const gone = new Set([...fresh, ...extra].map(keyOf));
        const kept = previous.rows.filter(
          (each) => kind === 'append' || (kind !== 'overwrite' && !gone.has(keyOf(each))),
        );

        const key = ['id', 'part'].slice(0, keyLength);
        const mode = { merge: { kind, key }, replace: { kind, key, keys: extra[0] && select(extra, 'INT') } }[
          kind
        ];
        const snapshot = await write(select(fresh, fractional ? 'DOUBLE' : 'INT'), mode ?? kind, {
          partitionBy: partitioned ? ['part'] : [],
          marks: new Map(Object.entries(next.marks)),
          resetMarks,
          properties,
        });
        const marks = { ...(!resetMarks && previous.marks), ...next.marks };
        versions.push({ rows: [...kept, ...fresh], marks, snapshot });
        expect(sorted(await rows(snapshot))).toEqual(sorted([...kept, ...fresh]));
        expect(await table.history(1)).toMatchObject([
          { rowsAdded: fresh.length, rowsRemoved: previous.rows.length - kept.length },
        ]);
        const compaction = compact && (await compactTable(table, session, { scope: 'all' }));
        if (compaction.outcome !== 'compacted') continue;
        compactions++;
        versions.push({ ...versions.at(-1), snapshot: compaction.snapshot });
        expect(sorted(await rows())).toEqual(sorted([...kept, ...fresh]));
      }

      for (const [version, expected] of versions.entries()) {
        const snapshot = await reopen().at({ version });
        expect(snapshot.rows).toBe(expected.rows.length);
        expect(Object.fromEntries(snapshot.marks)).toEqual(expected.marks);
        expect(snapshot.files.map(({ path }) => path)).toEqual(
          expected.snapshot.files.map(({ path }) => path),
        );
        expect(snapshot.dataVersion).toBe(expected.snapshot.dataVersion);

        for (const from of [1, 2, 5].map((back) => versions[version - back])) {
          if (from?.snapshot.columns[2].type === 'DOUBLE' && snapshot.columns[2].type === 'INTEGER') continue;
          const changes = await table.changes(from?.snapshot, snapshot);
          if (changes.includes('_change_data')) readsOfFeed++;
          expect(sorted(await query(changes))).toEqual(
            sorted([
              ...minus(expected.rows, from?.rows ?? []).map((each) => [...each, 'insert']),
              ...minus(from?.rows ?? [], expected.rows).map((each) => [...each, 'delete']),
            ]),
          );
        }
      }
      const referenced = new Set(versions.flatMap(({ snapshot }) => snapshot.files.map(({ path }) => path)));
      expect(new Set(filesOnDisk().filter((path) => !path.startsWith('_change_data')))).toEqual(referenced);
    },
  );
  await fc.assert(property, {
    seed: 20261220,
    numRuns: 4,
    endOnFailure: true,
  });
  expect(compactions).toBeGreaterThan(5);
  expect(readsOfFeed).toBeGreaterThan(5);
});
