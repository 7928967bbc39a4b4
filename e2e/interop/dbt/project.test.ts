import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { removeDirectory } from '#support/temp';
import { openFolder } from '#support/workspace';
import { dbtPeer } from './peer.ts';

let dbt;
beforeAll(async () => {
  dbt = await dbtPeer();
});
afterEach(() => vi.unstubAllEnvs());

const columnsOf = (table) => `SELECT column_name || ' ' || column_type AS line FROM (DESCRIBE ${table})`;
const rowsOf = (table) => `SELECT to_json(t)::VARCHAR AS line FROM ${table} AS t ORDER BY 1`;
const SHOPS = "CREATE SCHEMA legacy; CREATE TABLE legacy.shops AS SELECT 1 AS id, 'Quay' AS street";
/** Made by hand and by a hook, so they are no models. */
const NOT_BUILT = "('legacy.shops', 'main.holidays')";

function changeInput(project) {
  const edit = (file, change) =>
    writeFileSync(join(project, file), change(readFileSync(join(project, file), 'utf8')));
  edit(
    'files/orders.csv',
    (text) =>
      `${text.replace('rye,2', 'rye,3').replace('tart,30', 'tart,4')}4,3,bun,1,card,2024-04-01 06:00:00\n`,
  );
  edit(
    'data/customers.csv',
    (text) =>
      `${text.replace('4.5,2024-01-01', '5.0,2024-04-01').replace('Zoë', 'Zoe')}4,Di,2024-04-02,false,1.5,2024-04-02 11:00:00\n`,
  );
}

test.each([
  { target: 'dev', directory: '.', rounds: 2 },
  { target: 'prod', directory: 'pipelines/bakery', rounds: 1 },
])(
  'builds what dbt-duckdb builds, for $target in $directory',
  { timeout: 600_000 },
  async ({ target, directory, rounds }) => {
    const root = tempDirectory(directory === '.' ? {} : { 'tarn.yml': 'version: 1\n' });
    // The usual temporary folder has an apostrophe in its name, which dbt's seeds cannot bear.
    const [ours, theirs] = [join(root, directory), mkdtempSync(join(tmpdir(), 'dbt-'))];
    onTestFinished(() => removeDirectory(theirs));
    for (const project of [ours, theirs]) {
      cpSync(join(import.meta.dirname, 'project'), project, { recursive: true });
      await dbt.query(join(project, `${target}.duckdb`), SHOPS);
    }
    vi.stubEnv('TARN_TARGET', target);
    vi.stubEnv('DBT_PROFILES_DIR', ours);
    const tarn = await openFolder(root);
    const database = join(theirs, `${target}.duckdb`);

    for (let round = 0; round < rounds; round++) {
      if (round > 0) [ours, theirs].forEach(changeInput);
      const run = await tarn.run();
      expect(run.steps.flatMap((step) => step.error ?? [])).toEqual([]);
      await dbt.build(theirs, '--target', target);

      const [listed] = await dbt.query(
        database,
        `SELECT table_schema || '.' || table_name AS name FROM information_schema.tables WHERE name NOT IN ${NOT_BUILT}`,
      );
      const tables = listed.flat().sort();
      expect(tables).toHaveLength(14);
      expect(
        run.steps
          .map((step) => step.name)
          .filter((name) => !name.startsWith('source_'))
          .sort(),
      ).toEqual(tables);

      const queries = tables.flatMap((table) => [columnsOf(table), rowsOf(table)]);
      const expected = await dbt.query(database, ...queries);
      for (const [index, query] of queries.entries()) {
        expect
          .soft(
            (await tarn.rows(query)).map((row) => row.line),
            query,
          )
          .toEqual(expected[index].flat());
      }
    }
  },
);
