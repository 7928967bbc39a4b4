import { once } from 'node:events';
import { cpSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { FakeClock } from '#support/clock';
import { tempDirectory } from '#support/fixtures';
import { s3Server } from '#support/s3/store';
import { openFolder, openWorkspace, statuses, stepOf } from '#support/workspace';
import { writeFiles } from '#support/temp';
import { createWorkspace, listTemplates } from '../../../electron/engine/run/sample/create-workspace.ts';
import { checkDraft } from '../../../electron/engine/run/draft/draft.ts';
import { importFiles } from '../../../electron/engine/run/import/import-files.ts';
import { listRuns } from '../../../electron/engine/run/record/run-log.ts';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { Scheduler } from '../../../electron/engine/schedule/scheduler.ts';
import { switchSchedules } from '../../../electron/engine/schedule/schedules.ts';
import { Switches } from '../../../electron/engine/schedule/switches.ts';

const TIME_OF_RUN = /(^_(loaded|processed)_at|ingestion_(timestamp|date))$/;

let s3, relay;
const requests: { method: string; path: string }[] = [];

beforeAll(async () => {
  s3 = await s3Server();
  // Tarn reaches moto through this, so that its requests can be counted.
  relay = createServer((incoming, outgoing) => {
    const { method = '', url = '', headers } = incoming;
    requests.push({ method, path: decodeURIComponent(url.replace(/\?.*/, '')) });
    const onward = request(s3.endpoint + url, { method, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode ?? 500, reply.headers)),
    );
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  const env = { ...s3.env, AWS_ENDPOINT_URL: `http://127.0.0.1:${relay.address().port}` };

  Object.assign(process.env, env);
});

afterAll(async () => {
  relay?.close().closeAllConnections();
  await s3?.stop();
});

/** The paths, without their bucket, of the data files that `work` downloads. */
async function downloads(work: () => Promise<unknown>) {
  const start = requests.length;
  await work();
  return requests
    .slice(start)
    .filter(
      ({ method, path }) => method === 'GET' && /\.(parquet|csv)$/.test(path) && !path.includes('_delta_log'),
    )
    .map(({ path }) => path.replace(/^\/[^/]+\//, ''))
    .sort();
}

const forgetCopies = (root: string) =>
  rmSync(join(root, '.tarn', 'cache', 'files'), { recursive: true, force: true });
const lakeIn = (bucket: string) => `version: 1\nstorage: { location: s3://${bucket}/lake }\n`;

test.each(await listTemplates())(
  '%s builds the same tables on S3 as on disk',
  { timeout: 600_000 },
  async (name) => {
    const [here, there] = [tempDirectory(), tempDirectory()];
    await createWorkspace(here, { templates: [name] });
    cpSync(here, there, { recursive: true });
    writeFiles(there, { 'tarn.yml': lakeIn(await s3.newBucket()) });
    const [local, remote] = [await openFolder(here), await openFolder(there)];
    const clock = new FakeClock(new Date().toISOString());
    const [expected, built] = await Promise.all([local.run({}, { clock }), remote.run({}, { clock })]);
    expect(built.steps.flatMap((step) => step.error ?? [])).toEqual([]);
    expect(statuses(built)).toEqual(statuses(expected));

    const tables = await local.lakehouse.lake.tables();
    expect(await remote.lakehouse.lake.tables()).toEqual(tables);
    expect(tables.filter((table) => table.startsWith('gold.')).length).toBeGreaterThan(0);
    for (const table of tables) {
      const columns = await local.rows(`DESCRIBE ${table}`);
      expect(await remote.rows(`DESCRIBE ${table}`)).toEqual(columns);
      // A sum of doubles depends on the order in which threads finish.
      const values = columns
        .filter(({ column_name: column }) => !TIME_OF_RUN.test(column))
        .map(({ column_name: column, column_type: type }) =>
          type === 'DOUBLE' ? `round("${column}", 6)::FLOAT` : `"${column}"`,
        );
      const digest = `SELECT count(*), sum(hash(${values.join()})) FROM ${table}`;
      expect.soft(await remote.rows(digest), table).toEqual(await local.rows(digest));
    }

    const fetched = await downloads(async () => {
      const again = await remote.run({}, { clock });
      expect(new Set(Object.values(statuses(again)))).toEqual(new Set(['unchanged']));
    });
    expect(fetched).toEqual([]);
  },
);

test('reads and merges download only the files that they need', async () => {
  const draft = "select k from {{ ref('days') }}";
  const { root, lakehouse, run, rows, write } = await openWorkspace({
    'tarn.yml': lakeIn(await s3.newBucket()),
    'pipelines/p/pipeline.yml': 'sources: { raw: }\n',
    'pipelines/p/models/silver/days.sql': `{{ config(materialized='incremental', unique_key=['day', 'k'], partition_by='day') }}
      select day, k, v from {{ source('bronze', 'raw') }} {% if is_incremental() %} where v > 9 {% endif %}`,
    'pipelines/p/models/gold/keys.sql': `{{ config(materialized='view') }} ${draft}`,
    'inbox/p/a.csv': 'day,k,v\n1,1,1\n2,2,2\n3,3,3\n',
  });
  await run();
  const partitions = async (work) => {
    forgetCopies(root);
    return (await downloads(work))
      .filter((path) => path.includes('/days/'))
      .map((path) => path.split('/')[3]);
  };

  const query = async () => expect(await rows('SELECT k FROM silver.days WHERE day = 2')).toEqual([{ k: 2 }]);
  expect(await partitions(query)).toEqual(['day=2']);
  expect(await downloads(query)).toEqual([]);
  expect(await partitions(() => rows('FROM silver.days WHERE v >= 3'))).toEqual(['day=3']);
  expect(await partitions(() => rows('FROM gold.keys'))).toEqual(['day=1', 'day=2', 'day=3']);

  forgetCopies(root);
  const file = 'pipelines/p/models/gold/keys.sql';
  const fetched = await downloads(async () => {
    expect(await rows('SHOW ALL TABLES')).toHaveLength(4);
    expect(await checkDraft(lakehouse, { [file]: `${draft} where nope` }, file)).toHaveLength(1);
    expect(new Set(Object.values(statuses(await run())))).toEqual(new Set(['unchanged']));
  });
  expect(fetched).toEqual([]);

  write({ 'inbox/p/b.csv': 'day,k,v\n3,3,30\n' });
  expect(await partitions(run)).toEqual(['day=3']);
  expect(await rows('SELECT v FROM silver.days ORDER BY day')).toEqual([{ v: 1 }, { v: 2 }, { v: 30 }]);
});

describe('an inbox in a bucket', () => {
  async function openInbox() {
    const address = `s3://${await s3.newBucket()}/in`;
    const workspace = await openWorkspace({
      'pipelines/p/pipeline.yml': `inbox: ${address}/
on_file: true
sources:
  sales: { files: { match: [{ content: amount }] } }
  stock: { files: { match: [{ name: 'stock*' }] } }
`,
      'inbox/p/stock-local.csv': 'n\n99\n',
    });
    const storage = await workspace.lakehouse.storageAt(address);
    const amounts = () =>
      workspace.rows('SELECT _source_file AS file, amount FROM bronze.sales ORDER BY ALL');
    return { ...workspace, address, storage, amounts };
  }

  test('is loaded once by path and content, and never written to', async () => {
    const { root, address, storage, run, rows, amounts } = await openInbox();
    await storage.put('2024/año 1.csv', 'id,amount\n1,10\n');
    await storage.put('stock.csv', 'id,n\n1,5\n');
    await storage.put('stray.csv', 'x,y\n1,2\n');
    await storage.put('_temporary/part.csv', 'id,amount\n9,90\n');
    const start = requests.length;
    const fetched = await downloads(async () => {
      expect((await run()).unrouted).toEqual([`${address}/stray.csv`]);
    });
    expect(fetched).toEqual(['in/2024/año 1.csv', 'in/stock.csv', 'in/stray.csv']);
    expect(requests.slice(start).filter(({ method }) => method !== 'GET')).toEqual([]);
    expect(await rows('SELECT n FROM bronze.stock')).toEqual([{ n: 5 }]);

    forgetCopies(root);
    await storage.put('stock.csv', 'id,n\n1,5\n');
    expect(await downloads(run)).toEqual([]);

    await storage.put('2024/año 1.csv', 'id,amount\n1,20\n');
    expect(await downloads(run)).toEqual(['in/2024/año 1.csv']);
    // As on a second machine, which knows only what the tables record.
    rmSync(join(root, '.tarn'), { recursive: true });
    expect(stepOf(await run(), 'bronze.sales').status).toBe('unchanged');
    expect(await amounts()).toEqual([10, 20].map((amount) => ({ file: '2024/año 1.csv', amount })));
  });

  test('starts one run for an object that lands', async () => {
    const { root, lakehouse, storage, amounts } = await openInbox();
    const clock = new FakeClock('2026-01-01T00:00Z');
    const switches = new Switches(root, tempDirectory());
    const warn = vi.fn<() => void>();
    const execute = (asked, signal) => runPipelines(lakehouse, asked, { signal, clock, unattended: true });
    const scheduler = new Scheduler({ lakehouse, switches, clock, execute, warn });
    await switchSchedules(root, switches, { pipeline: 'p', on: true }, clock.now());
    await storage.put('new.csv', 'id,amount\n1,10\n');
    const fetched = await downloads(async () => {
      for (let second = 0; second < 40; second++) {
        clock.advance(1000);
        await scheduler.tick();
        await scheduler.settled();
      }
    });
    expect(warn).not.toHaveBeenCalled();
    expect(fetched).toEqual(['in/new.csv']);
    expect((await listRuns(root)).map(({ trigger }) => trigger)).toEqual([
      { kind: 'file', files: ['new.csv'], count: 1 },
    ]);
    expect(await amounts()).toEqual([{ file: 'new.csv', amount: 10 }]);
  });

  test('takes no import', async () => {
    const { root, lakehouse } = await openInbox();
    const files = [{ name: 'stock.csv', path: join(root, 'inbox/p/stock-local.csv') }];
    await expect(importFiles(lakehouse, { files, table: 'bronze.stock' })).rejects.toThrow(
      'which Tarn only reads',
    );
  });

  test.each([
    ['is missing', () => 's3://no-such-bucket/in', 'no-such-bucket'],
    ['holds the lake', (bucket) => `s3://${bucket}`, "the lake's own files"],
  ])('fails its source if it %s', async (_, inbox, message) => {
    const bucket = await s3.newBucket();
    const { run } = await openWorkspace({
      'tarn.yml': lakeIn(bucket),
      'pipelines/p/pipeline.yml': `inbox: ${inbox(bucket)}\nsources: { raw: }\n`,
    });
    expect(stepOf(await run(), 'bronze.raw').error?.message).toContain(message);
  });
});
