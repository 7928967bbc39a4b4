import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { Database } from '../../compute/database.ts';
import { fileRange } from '../../lake/file-range.ts';
import { Lake } from '../../lake/lake.ts';
import { scalar } from '../../lake/schema/column-type.ts';
import { LocalStorage } from '../../storage/local-storage.ts';
import { bindQuery } from '../bind-tables.ts';
import { bindParameters } from '../dashboard/parameters.ts';

const LONG = 'x'.repeat(40);
const RUNS = Number(process.env.TARN_PRUNE_RUNS ?? 40);

/** Each column's values, a pair to a file, and then constants that lie on or near their edges. */
const COLUMNS: Record<string, [type: string, values: string[], near: string[]]> = {
  p: ['INTEGER', ['1', '1', '2', '2', '10', '10', 'NULL', 'NULL'], ['1.5', "'1.5'", '2e0', "'2'::VARCHAR"]],
  n: [
    'BIGINT',
    ['-5', '3', '4', 'NULL', 'NULL', 'NULL', '9007199254740993', '9007199254740995'],
    ['9007199254740992', '9007199254740992e0', '3.5', '-0.5', '1 + 3'],
  ],
  s: [
    'VARCHAR',
    ["'10'", "'9'", "'B'", "'a'", `'${LONG}a'`, `'${LONG}b'`, "'é'", 'NULL'],
    ["'b' COLLATE nocase", '10', `'${LONG}'`, "upper('b')", "''"],
  ],
  f: [
    'FLOAT',
    ['0.1', '0.2', '1', "'NaN'::FLOAT", '-0.0', '0', '5', 'NULL'],
    ['0.1e0', "'inf'::DOUBLE", "'0.1'"],
  ],
  d: [
    'DECIMAL(20,2)',
    ['0.1', '0.25', '-1', '0', '123456789012345678.91', '7', 'NULL', '8'],
    ['0.251', "'0.251'", '0.1e0'],
  ],
  t: [
    'TIMESTAMP',
    ['01 00:00:00', '01 00:00:00.000999', '02 00:00:00.000001', '02 12:00:00', '03', '04', '05', '06'].map(
      (rest) => `'2024-01-${rest}'`,
    ),
    [
      "DATE '2024-01-02'",
      "DATE '2024-01-04' - INTERVAL 1 DAY",
      "TIMESTAMPTZ '2024-01-02 14:00:00+02'",
      "'2024-01-01'::TIMESTAMP_S",
    ],
  ],
};

let root, database, session, local, remote;
const fetched = new Set();

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), 'tarn-prune-'));
  database = await Database.open({});
  session = await database.openSession();
  const disk = new LocalStorage(root);
  const overrides = {
    locate: (path) => `s3://bucket/${path}`,
    localPaths(paths) {
      for (const path of paths) fetched.add(path);
      return disk.localPaths(paths);
    },
  };
  const bucket = new Proxy(disk, { get: (_, key) => overrides[key] ?? disk[key].bind(disk) });
  [local, remote] = [new Lake(disk, database), new Lake(bucket, database)];
  const rows = Array.from({ length: 8 }, (_, row) =>
    Object.entries(COLUMNS).map(([name, [type, values]]) => `CAST(${values[row]} AS ${type}) AS ${name}`),
  );
  const select = rows.map((items) => `SELECT ${items.join()}`).join(' UNION ALL ');
  const write = { select, mode: { kind: 'append' }, partitionBy: ['p'] };
  await (await local.table('gold.x').stage(session, undefined, write)).commit({});
  const view = { kind: 'view', id: 'v', version: 0, updatedAt: new Date().toISOString(), columns: [] };
  await local.publishView('gold.v', { ...view, sql: 'FROM gold.x', inputs: ['gold.x'] });
});

afterAll(async () => {
  await session.close();
  database.close();
  await rm(root, { recursive: true });
});

async function answer(lake, query, parameters = {}) {
  fetched.clear();
  const { sql, values } = bindParameters((await bindQuery(session, lake, query, parameters)).sql, parameters);
  return (await session.rows(sql, values)).map((row) => JSON.stringify(row)).sort();
}

describe('a query on a remote lake', () => {
  // The file with a NaN has no bounds, so only its partition and its NULLs can rule it out.
  it.each([
    ['FROM gold.x WHERE p = 2', 1],
    ['FROM gold.x a WHERE 2 <= A.p AND s LIKE s', 2],
    ['FROM gold.x WHERE p IS NULL OR n < 0', 3],
    ['FROM gold.x WHERE n = 9007199254740992', 1],
    ['FROM gold.x WHERE d IN (0.25, -1)', 2],
    ["FROM gold.x WHERE t >= DATE '2024-01-06' - INTERVAL 1 DAY", 2],
    ['FROM gold.x a JOIN gold.x b ON true WHERE a.p = 1 AND b.p = 2', 2],
    ['FROM gold.x AT (VERSION => 0) WHERE p = 1', 1],
    ['FROM gold.x WHERE $none IS NULL AND ($two IS NULL OR p = $two)', 1],
    ['FROM gold.x WHERE p BETWEEN coalesce($none, p) AND coalesce($two, p)', 2],
    ['FROM gold.x WHERE p IN $some', 2],
    ['DESCRIBE gold.v', 0],
    ["SELECT column_name FROM information_schema.columns WHERE table_name = 'x'", 0],
    ['FROM gold.x a LEFT JOIN gold.x b ON a.p = b.p WHERE a.p = 1 AND b.p IS NULL', 4],
    ['FROM gold.x a POSITIONAL JOIN range(3) WHERE a.p = 2', 4],
    ['SELECT count(*) FROM gold.x WHERE p = 1 USING SAMPLE 8', 4],
    ['FROM gold.x AS a(n, p) WHERE p = 3', 4],
    ['FROM gold.x, gold.v WHERE x.p = 1', 4],
    ["FROM gold.x, query_table('gold.x') b WHERE x.p = 1", 4],
    ['SELECT b.count FROM gold.x, (SUMMARIZE SELECT p FROM gold.x) b WHERE x.p = 1', 4],
    ["FROM gold.x WHERE contains('a9', s)", 4],
    ['FROM gold.x WHERE t < now()', 4],
  ])('%s fetches %i of 4 files', async (sql, files) => {
    const parameters = {
      none: { type: 'INTEGER', value: null },
      two: { type: 'INTEGER', value: '2' },
      some: { type: 'INTEGER[]', value: ['1', '10'] },
    };
    const expected = await answer(local, sql, parameters);
    expect(await answer(remote, sql, parameters)).toEqual(expected);
    expect(fetched.size).toBe(files);
  });

  it('fetches nothing for a syntax error', async () => {
    await expect(answer(remote, 'FROM gold.x WHER p = 1')).rejects.toThrow('syntax error');
    expect(fetched.size).toBe(0);
  });

  it('gives the rows that it gives unpruned', { timeout: 600_000 }, async () => {
    const leaf = fc.constantFrom(...Object.entries(COLUMNS)).chain(([name, [, values, near]]) => {
      const value = fc.constantFrom(...values, ...near);
      const operator = fc.constantFrom('=', '<', '<=', '>', '>=', '<>', 'IS DISTINCT FROM');
      return fc
        .tuple(value, value, operator)
        .chain(([one, two, op]) =>
          fc.constantFrom(
            `a.${name} ${op} ${one}`,
            `${one} ${op} a.${name}`,
            `${name} ${op} ${one}`,
            `a.${name} IN (${one}, ${two})`,
            `a.${name} IN [${one}, ${two}]`,
            `a.${name} BETWEEN (${one}) AND (${two})`,
            `a.${name} ${op} coalesce(${one}, a.${name})`,
            `a.${name}::VARCHAR ${op} ${one}`,
            `a.${name} IS NULL`,
            `a.${name} IS NOT NULL`,
          ),
        );
    });
    const joined = fc
      .tuple(leaf, fc.constantFrom('AND', 'OR', 'AND NOT'), leaf)
      .map((parts) => parts.join(' '));
    const other = '(VALUES (1), (3), (NULL)) b(p)';
    const shapes = [
      ...Array(6).fill('FROM gold.x a WHERE ?'),
      ...['', 'LEFT', 'RIGHT', 'FULL', 'ANTI', 'ASOF'].flatMap((kind) => [
        `FROM gold.x a ${kind} JOIN ${other} USING (p) WHERE ?`,
        `FROM ${other} ${kind} JOIN gold.x a USING (p) WHERE ?`,
      ]),
      'FROM gold.x a WHERE (?) AND n < (SELECT max(n) FROM gold.x)',
      'WITH x AS (SELECT * REPLACE (p + 1 AS p) FROM gold.x) FROM x a WHERE ?',
      'SELECT n AS p, p AS n FROM gold.x a WHERE ?',
      'FROM gold.x a WHERE ? UNION ALL FROM gold.x WHERE p = 2',
    ];
    let pruned = 0;
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...shapes), fc.oneof(leaf, joined), async (shape, where) => {
        const sql = shape.replace('?', () => where);
        const expected = await answer(local, sql).catch(() => undefined);
        fc.pre(expected !== undefined);
        expect(await answer(remote, sql), sql).toEqual(expected);
        if (fetched.size < 4) pruned++;
      }),
      { seed: 7, numRuns: RUNS },
    );
    expect(pruned).toBeGreaterThan(RUNS / 10);
  });
});

it("widens the bounds in another engine's statistics", () => {
  const stats = '{"minValues":{"s":"ab","f":1},"maxValues":{"s":"ab","f":2,"t":"2024-01-01T00:00:00.001Z"}}';
  const range = (name, type) =>
    fileRange(
      { partitionBy: [], metadata: {}, protocol: {} },
      { path: 'part-0.parquet', add: { stats } },
      { name, type: scalar(type) },
    );
  expect(range('s', 'VARCHAR')).toEqual({ low: 'ab', high: 'ac', hasNulls: true, hasValues: true });
  expect(range('f', 'DOUBLE').high).toBeUndefined();
  expect(range('t', 'TIMESTAMP').high).toBe('2024-01-01T00:00:00.001999Z');
});
