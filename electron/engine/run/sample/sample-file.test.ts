import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openWorkspace } from '#support/workspace';
import { writeSampleFile } from './sample-file.ts';

async function write(select) {
  const { root, lakehouse } = await openWorkspace();
  const folder = join(root, 'out');
  await lakehouse.database.withSession((session) =>
    writeSampleFile(session, select, 'sample/all.csv.sql', folder),
  );
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
}

test('a _file column shares the rows out among files', async () => {
  expect(await write(`select n % 2 || '.csv' as _file, n from range(3) t(n)`)).toEqual({
    '0.csv': 'n\n0\n2\n',
    '1.csv': 'n\n1\n',
  });
});

test.each([`'../a.csv'`, `'a\\b.csv'`, `'..'`, 'null'])('%s is refused as a name', async (name) => {
  await expect(write(`select ${name} as _file, 1 as n`)).rejects.toThrow("not a file's name");
});
