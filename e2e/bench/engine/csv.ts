// Loads a large CSV file through a real run with default settings. Usage: npm run bench -- csv [MEGABYTES]
import { createWriteStream } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from '../../support/temp.ts';

const MEGABYTES = Number(process.argv[2] ?? 2048);
const MEMORY_BUDGET_MB = 1000;
const CITIES = ['Köln', 'Lima', '"Portland, OR"', 'São Paulo', 'Graz', 'Osaka', 'Nairobi'];

let rows = 0;
function* content() {
  yield 'id,day,seen_at,customer,city,quantity,amount,is_paid,reference\n';
  for (let bytes = 0; bytes < MEGABYTES * 2 ** 20;) {
    const lines = Array.from({ length: 2000 }, () => {
      const noise = Math.imul(++rows, 0x9e3779b1) >>> 0;
      const day = `202${noise % 6}-0${1 + (noise % 9)}-${10 + (noise % 19)}`;
      const seen = `${day} ${10 + (noise % 13)}:${10 + (noise % 47)}:${10 + (noise % 43)}`;
      const amount = `${noise % 9973}.${10 + (noise % 89)}`;
      return `${rows},${day},${seen},customer ${noise % 100_003},${CITIES[noise % 7]},${noise % 41},${amount},${noise % 5 > 0},ref-${noise.toString(36)}\n`;
    });
    const piece = Buffer.from(lines.join(''));
    bytes += piece.length;
    yield piece;
  }
}

const root = makeTempDirectory();
try {
  writeFiles(root, {
    'tarn.yml': '',
    'pipelines/bench/pipeline.yml': 'sources: { sales: {} }',
    'inbox/bench/sales.csv': '',
  });
  await pipeline(content, createWriteStream(join(root, 'inbox', 'bench', 'sales.csv')));
  const lakehouse = await openLakehouse(root);
  const [started, before] = [performance.now(), process.cpuUsage()];
  const { steps } = await runPipelines(lakehouse, {});
  const { user, system } = process.cpuUsage(before);
  const seconds = (performance.now() - started) / 1000;
  const lake = await lakehouse.lake.table('bronze.sales').latest();
  const scan = lake && (await lakehouse.lake.table('bronze.sales').scan(lake));
  const misplaced = await lakehouse.database.withSession((session) =>
    session.count(`FROM (${scan}) WHERE id <> _source_row`),
  );
  lakehouse.close();
  if (misplaced > 0) throw new Error(`${misplaced} rows have the wrong position.`);
  if (steps[0]?.rows !== rows)
    throw new Error(`Expected ${rows} rows, but the run gave ${JSON.stringify(steps)}`);

  const peak = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
  console.log(
    `${MEGABYTES} MB, ${rows.toLocaleString('en-US')} rows of 9 columns; ${cpus().length} x ${cpus()[0]?.model}`,
  );
  console.log(`${seconds.toFixed(1)} s, ${((user + system) / 1e6).toFixed(1)} s of CPU, ${peak} MB peak RSS`);
  if (peak >= MEMORY_BUDGET_MB) process.exitCode = 1;
} finally {
  removeDirectory(root);
}
