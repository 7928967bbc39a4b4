// Times the grid's calls on a lake table, in process. Usage: npm run bench -- grid [ROWS]
import { cpus } from 'node:os';
import { join } from 'node:path';
import { App } from '../../../electron/api/app.ts';
import { procedures } from '../../../electron/api/contract.ts';
import { userFolders } from '../../../electron/api/user-folders.ts';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from '../../support/temp.ts';
import { largeTable } from '../large-table.ts';

const ROWS = Number(process.argv[2] ?? 10_000_000);
const PAGE = 200;

async function timed<T>(name: string, work: () => Promise<T>): Promise<T> {
  const [started, before] = [performance.now(), process.cpuUsage()];
  const outcome = await work();
  const { user, system } = process.cpuUsage(before);
  const times = [performance.now() - started, (user + system) / 1000];
  console.log(name.padEnd(36) + times.map((ms) => ms.toFixed(0).padStart(10)).join(''));
  return outcome;
}

const folder = makeTempDirectory();
const root = join(folder, 'workspace');
const app = new App('browser', userFolders(join(folder, 'home')));
const call = { app, signal: new AbortController().signal };
try {
  writeFiles(root, { 'tarn.yml': '', 'pipelines/bench/models/gold/sales.sql': largeTable(ROWS) });
  await app.openWorkspace(root);
  const { status } = await runPipelines(app.lakehouse(), {});
  if (status !== 'success') throw new Error('The table could not be built.');

  console.log(`${ROWS.toLocaleString('en-US')} rows of 5 columns; ${cpus().length} x ${cpus()[0]?.model}\n`);
  console.log(`${''.padEnd(36)}   wall ms    CPU ms`);
  const id = await timed('open, and first page', async () => {
    const table = app.lakehouse().lake.table('gold.sales');
    const snapshot = await table.latest();
    if (!snapshot) throw new Error('The table could not be read.');
    const pin = { table: table.name, id: snapshot.id, version: snapshot.version };
    const result = await procedures['lake/rows'].invoke(pin, call);
    await procedures['results/page'].invoke({ id: result.id, offset: 0, limit: PAGE }, call);
    return result.id;
  });
  const page = (name: string, view: object, offset: number) =>
    timed(name, () => procedures['results/page'].invoke({ id, view, offset, limit: PAGE }, call));

  await page('last page', {}, ROWS - PAGE);
  const sorted = { sort: [{ column: 3, descending: true }] };
  await page('sort: first page', sorted, 0);
  await page('sort: next page', sorted, PAGE);
  await page('sort: last page', sorted, ROWS - PAGE);
  await page('sort: a middle page', sorted, Math.floor(ROWS / 2));
  await page('sort: then any page', sorted, Math.floor(ROWS / 3));
  for (const filter of [
    { column: 4, operator: '=', value: '7' },
    { column: 2, operator: 'contains', value: '4242' },
  ]) {
    const view = { filters: [filter] };
    await page(`filter ${filter.operator}: first page`, view, 0);
    await timed(`filter ${filter.operator}: count`, () =>
      procedures['results/count'].invoke({ id, view }, call),
    );
  }
} finally {
  await app.close();
  removeDirectory(folder);
}
