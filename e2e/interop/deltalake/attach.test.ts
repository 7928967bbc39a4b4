import { copyFileSync, readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { hasSharedData, sharedPath } from '#support/paths';
import { pythonPeer } from '#support/python/environment';
import { s3Server } from '#support/s3/store';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { literal } from '../../../electron/engine/compute/sql.ts';
import { attachTable } from '../../../electron/engine/workspace/attach.ts';

let ask;
beforeAll(async () => {
  const python = await pythonPeer('deltalake', ['deltalake==1.6.6', 'pyarrow==26.0.1']);
  ask = (...requests) => python.call(join(import.meta.dirname, 'attach-peer.py'), requests);
});

async function expectSameRows(rows, table, file) {
  const expected = await rows(`FROM read_parquet(${literal(file)}) ORDER BY ALL`);
  expect(expected.length).toBeGreaterThan(0);
  expect(await rows(`FROM ${table} ORDER BY ALL`)).toEqual(expected);
}

test('a table that deltalake partitions by every kind of value reads as it was written', async () => {
  const { root, lakehouse, rows } = await openWorkspace();
  await ask(['create', join(root, 't'), join(root, 'expected.parquet')]);
  await attachTable(lakehouse, 't', 't');
  await expectSameRows(rows, 'external.t', join(root, 'expected.parquet'));
  expect(await rows('FROM external.t AT (VERSION => 0)')).toHaveLength(3);
});

describe.skipIf(!hasSharedData())("other engines' tables", () => {
  const tables = () =>
    readdirSync(sharedPath('data/delta'), { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }, index) => ({ name: `t${index}`, folder: sharedPath('data/delta', name) }));

  test('their values are those that deltalake reads, on disk and on S3', async () => {
    const server = await s3Server();
    onTestFinished(async () => {
      vi.unstubAllEnvs();
      await server.stop();
    });
    for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
    const bucket = `s3://${await server.newBucket()}`;
    const { root, lakehouse, rows } = await openWorkspace();
    await ask(...tables().map(({ name, folder }) => ['save', folder, join(root, `${name}.parquet`)]));
    const storage = await lakehouse.storageAt(bucket);
    const upload = async (folder, prefix, wanted = /./) => {
      const files = readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && wanted.test(entry.name))
        .map((entry) => join(entry.parentPath, entry.name));
      const staging = await storage.stage(prefix);
      const copies = files.map((file, index) => {
        const localPath = join(staging.directory, String(index));
        copyFileSync(file, localPath);
        return { localPath, path: `${prefix}/${relative(folder, file).replaceAll(sep, '/')}` };
      });
      await staging.keep(copies);
      await staging.close();
    };
    for (const { name, folder } of tables()) {
      await upload(folder, name);
      await attachTable(lakehouse, name, folder);
      await attachTable(lakehouse, `s3_${name}`, `${bucket}/${name}`);
      for (const each of [name, `s3_${name}`])
        await expectSameRows(rows, `external.${each}`, join(root, `${name}.parquet`));
    }

    await upload(sharedPath('data/delta/delta-0.8.0-partitioned'), 'hive', /\.parquet$/);
    expect(await attachTable(lakehouse, 'hive', `${bucket}/hive`)).toMatchObject({
      format: 'parquet',
      rows: 7,
    });
    expect(await rows('FROM external.hive WHERE year = 2020 AND month = 2')).toHaveLength(2);
  });
});

test("deltalake's commits to one of Tarn's tables are seen and built on", async () => {
  const { root, run, rows } = await openWorkspace({
    'pipelines/p/pipeline.yml': '{}',
    'pipelines/p/models/silver/log.sql': `{{ config(materialized='incremental') }} select n from {{ ref('numbers') }}
      {% if is_incremental() %} where n >= 100 {% endif %}`,
    'pipelines/p/models/silver/numbers.sql':
      "select range as n from range(3) union all select {{ var('extra', 3) }}",
    'pipelines/p/models/gold/total.sql': "select sum(n)::int as n from {{ ref('log') }}",
  });
  await run();
  const path = join(root, 'lake/silver/log');
  const after = async (request, status, total) => {
    await ask(request);
    const record = await run();
    expect(statuses(record)).toMatchObject({ 'silver.log': 'unchanged', 'gold.total': status });
    expect(JSON.stringify(stepOf(record, 'silver.log').warnings)).toContain(
      'Another engine changed silver.log',
    );
    expect(await rows('FROM gold.total')).toEqual([{ n: total }]);
  };
  await after(['append', path, [{ n: 10 }]], 'built', 16);
  await after(['delete', path, 'n = 2'], 'built', 14);
  await after(['optimize', path], 'unchanged', 14);
  await after(['append', path, [{ n: 20, note: 'theirs' }]], 'built', 34);

  await run({ params: { extra: 100 } });
  expect(await rows('SELECT n::INT AS n, note FROM silver.log WHERE n > 1 ORDER BY n')).toEqual([
    { n: 3, note: null },
    { n: 10, note: null },
    { n: 20, note: 'theirs' },
    { n: 100, note: null },
  ]);
});
