// Times a stream's work on tables of 50 versions, then of 5,000. Usage: npm run bench -- versions [VERSIONS]
import { statSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { compactTable } from '../../../electron/engine/lake/compaction/compact.ts';
import { logName } from '../../../electron/engine/lake/log/entries.ts';
import type { Snapshot } from '../../../electron/engine/lake/snapshot.ts';
import { streamQuery } from '../../../electron/engine/query/stream-query.ts';
import { jsonText } from '../../../electron/engine/query/text-formats.ts';
import { inputMark } from '../../../electron/engine/run/model/marks.ts';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import type { TableName } from '../../../electron/engine/table-name.ts';
import { type Lakehouse, openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from '../../support/temp.ts';

const SIZES = [50, Number(process.argv[2] ?? 5000)];
const ROUNDS = 20;
const BATCH_ROWS = 10;
const [BRONZE, SILVER, GOLD] = ['bronze.ticks', 'silver.prices', 'gold.totals'] as const;

const root = makeTempDirectory();
writeFiles(root, {
  'tarn.yml': '',
  'pipelines/bench/pipeline.yml': 'sources: { ticks: {} }',
  'pipelines/bench/models/silver/prices.sql': `{{ config(materialized='incremental') }}
    select coin, price from {{ changes(source('bronze', 'ticks')) }}`,
  'pipelines/bench/models/gold/totals.sql':
    "select coin, count(*) as ticks from {{ ref('prices') }} group by coin",
});
const lakehouse = await openLakehouse(root);
const { lake, database } = lakehouse;
let batches = 0;

async function latest(name: TableName): Promise<Snapshot> {
  const snapshot = await lake.table(name).latest();
  if (!snapshot) throw new Error(`${name} was not built.`);
  return snapshot;
}

async function microBatch(): Promise<void> {
  const lines = Array.from({ length: BATCH_ROWS }, (_, coin) => `coin ${coin},${batches}.5\n`);
  writeFiles(root, { 'inbox/bench/ticks.csv': `coin,price\n${lines.join('')}` });
  batches++;
  const run = await runPipelines(lakehouse, {});
  if (run.steps.some(({ status }) => status !== 'built')) throw new Error(JSON.stringify(run.steps));
}

/** What a step leaves in the lake, without the run around it: the table's first rows again, and any compaction due. */
async function commit(name: TableName, select: string, input?: TableName): Promise<void> {
  const table = lake.table(name);
  const read = input && (await latest(input));
  const marks = new Map([read ? [inputMark(input, read), read.version] : ['offset', ++batches]]);
  await database.withSession(async (session) => {
    const mode = { kind: name === GOLD ? 'overwrite' : 'append' } as const;
    await (await table.stage(session, await table.latest(), { select, mode })).commit({ marks });
    await compactTable(table, session, { scope: 'piled-up' });
  });
}

async function query(from: Lakehouse): Promise<void> {
  let text = '';
  await streamQuery(from, `SELECT count(*)::INT AS n, max(price) AS top FROM ${SILVER}`, async (result) => {
    for await (const piece of jsonText(result)) text += piece;
  });
  const [{ n }] = JSON.parse(text) as [{ n: number }];
  if (n !== batches * BATCH_ROWS) throw new Error(`${n} rows came of ${batches} batches.`);
}

async function measure(rounds: number, append: () => Promise<void>): Promise<Record<string, string>> {
  const totals = new Map<string, { wall: number; cpu: number }>();
  async function time(label: string, work: () => Promise<unknown>): Promise<void> {
    const [started, before] = [performance.now(), process.cpuUsage()];
    await work();
    const { user, system } = process.cpuUsage(before);
    const { wall = 0, cpu = 0 } = totals.get(label) ?? {};
    totals.set(label, { wall: wall + performance.now() - started, cpu: cpu + (user + system) / 1000 });
  }
  for (let round = 0; round < rounds; round++) {
    await time('Commit', append);
    await time('Micro-batch run', microBatch);
    await time('Query, warm', () => query(lakehouse));
    const cold = await openLakehouse(root);
    await time('Query, cold', () => query(cold));
    const version = (await latest(BRONZE)).version - 2;
    await time('Recent version, cold', () => cold.lake.table(BRONZE).at({ version }));
    await time('Last 20 commits', () => cold.lake.table(BRONZE).history(20));
    cold.close();
  }
  const mean = (total: number) => (total / rounds).toFixed(1);
  return Object.fromEntries(
    [...totals].map(([label, { wall, cpu }]) => [label, `${mean(wall)} ms (${mean(cpu)} CPU)`]),
  );
}

async function shape(): Promise<Record<string, string>> {
  const { version, files } = await latest(BRONZE);
  const checkpoint = join(root, 'lake/bronze/ticks', logName(version - (version % 10), 'checkpoint.parquet'));
  return {
    'Files in bronze': String(files.length),
    'Its checkpoint': `${Math.round(statSync(checkpoint).size / 1000)} kB`,
  };
}

try {
  await microBatch();
  const firstRows = async (name: TableName) => lake.table(name).scan(await latest(name));
  const [bronze, silver, gold] = [await firstRows(BRONZE), await firstRows(SILVER), await firstRows(GOLD)];
  const append = () => commit(BRONZE, bronze);
  // Warms up the JIT, which would otherwise flatter the later figures.
  await measure(10, append);

  const results: Record<string, Record<string, string>> = {};
  for (const size of SIZES) {
    while ((await latest(BRONZE)).version < size) {
      await append();
      await commit(SILVER, silver, BRONZE);
      await commit(GOLD, gold, SILVER);
    }
    for (const [label, figure] of Object.entries({
      ...(await measure(ROUNDS, append)),
      ...(await shape()),
    })) {
      results[label] = { ...results[label], [`${size} versions`]: figure };
    }
  }
  console.log(`Means of ${ROUNDS}; ${cpus().length} x ${cpus()[0]?.model}`);
  console.table(results);
} finally {
  lakehouse.close();
  removeDirectory(root);
}
