import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { openWorkspace, statuses } from '#support/workspace';
import { importFiles } from './import/import-files.ts';

test('names with accents as a Mac may store them are the names that the user types', async () => {
  const stored = (path: string) => `pipelines/montaña/${path}`.normalize('NFD');
  const { run, rows } = await openWorkspace({
    [stored('seeds/gold/país.csv')]: 'id\n7\n',
    [stored('models/gold/año.sql')]: "SELECT id FROM {{ ref('país') }}",
    [stored('models/gold/schema.yml')]: 'models: [{ name: año, columns: [{ name: id, tests: [unique] }] }]',
  });
  const record = await run({ pipeline: 'montaña' });
  expect(statuses(record)).toEqual({ 'gold.país': 'built', 'gold.año': 'built' });
  expect(await rows('FROM gold.año')).toEqual([{ id: 7 }]);
});

test('a checkout with Windows line ends rebuilds no model', async () => {
  const model = (end: string) => ({
    'pipelines/p/models/gold/a.sql': `-- One${end}SELECT 'a${end}b' AS text`,
  });
  const { run, write } = await openWorkspace(model('\n'));
  await run();
  write(model('\r\n'));
  expect(statuses(await run())).toEqual({ 'gold.a': 'unchanged' });
});

test.skipIf(process.platform === 'win32')('an imported file gets a name that Windows can hold', async () => {
  const { root, lakehouse } = await openWorkspace();
  const path = join(tempDirectory({ 'aux.csv': 'id\n1\n' }), 'aux.csv');
  await importFiles(lakehouse, { files: [{ path, name: 'aux.csv' }], table: 'bronze.ids' });
  expect(readdirSync(join(root, 'inbox/imports/ids'))).toEqual(['_aux.csv']);
});
