import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { openWorkspace, stepOf } from '#support/workspace';
import { writeWorkbook } from '../readers/spreadsheet/write-workbook.ts';
import { listInbox } from './inbox.ts';
import { routeFiles } from './routing.ts';

const ROUTES = [
  {
    source: 'bronze.cash',
    path: ['!*.md'],
    match: [{ name: '*C-1*' }, { name: '*líquido*' }, { content: 'Posición neta' }],
  },
  { source: 'bronze.loans', path: ['!*.md'], match: [{ name: '*L-2*' }, { name: '*loans*' }] },
];

async function route(inbox: string, cacheDirectory = tempDirectory()) {
  const { files } = await listInbox(inbox, undefined);
  const { routed, unrouted } = await routeFiles(files, ROUTES, { cacheDirectory });
  const [cash, loans] = [...routed.values()].map((own) => own.map(({ name }) => name));
  return { cash, loans, unrouted };
}

test('the earliest rank wins, a tie is reported, and an excluded file is not', async () => {
  const names = ['2025/c-1 loans.csv', 'LIQUIDO.csv', 'l-2 líquido.csv', 'C-1 L-2.csv', 'x.csv', 'notes.md'];
  expect(await route(tempDirectory(Object.fromEntries(names.map((name) => [name, 'a,b\n']))))).toMatchObject({
    cash: ['2025/c-1 loans.csv', 'LIQUIDO.csv'],
    loans: ['l-2 líquido.csv'],
    unrouted: [
      { name: 'C-1 L-2.csv', message: expect.stringContaining('bronze.cash and bronze.loans') },
      { name: 'x.csv', message: expect.stringContaining('no source') },
    ],
  });
});

test('content is found near the top, in any encoding, case and spacing', async () => {
  const text = 'Bank\r\nPOSICIÓN \u00a0NETA;;\r\na;b\r\n';
  const inbox = tempDirectory({
    '1': text,
    '2': Buffer.from(text, 'latin1'),
    '3': Buffer.from(`\ufeff${text}`, 'utf16le'),
    '4': Buffer.from(text, 'utf16le').swap16(),
    '5': gzipSync(text),
    late: 'a,b\n'.repeat(50) + text,
  });
  expect(await route(inbox)).toMatchObject({ cash: ['1', '2', '3', '4', '5'], unrouted: [{ name: 'late' }] });
});

test("a workbook is routed by a title or a sheet's name, and a damaged one says why it is not", async () => {
  const inbox = tempDirectory({ 'cut.xlsx': 'PK\x03\x04 cut short' });
  const sheet = (name: string, value: string) => ({ name, cells: [{ row: 2, column: 1, value }] });
  await writeWorkbook(join(inbox, 'named.XLS'), [sheet('Posicion Neta', 'x')]);
  await writeWorkbook(join(inbox, 'titled.xlsx'), [sheet('One', 'x'), sheet('Two', 'Posición\nneta')]);
  expect(await route(inbox)).toMatchObject({
    cash: ['named.XLS', 'titled.xlsx'],
    unrouted: [{ name: 'cut.xlsx', message: expect.stringContaining('could not be searched') }],
  });
});

test('a verdict is taken from the cache for as long as the content is the same', async () => {
  const [inbox, cache] = [tempDirectory({ 'x.csv': 'a,b\n' }), tempDirectory()];
  await route(inbox, cache);
  const saved = join(cache, 'content-verdicts.json');
  writeFileSync(saved, readFileSync(saved, 'utf8').replace('"found":[]', '"found":["Posición neta"]'));
  expect((await route(inbox, cache)).cash).toEqual(['x.csv']);
  writeFileSync(join(inbox, 'x.csv'), 'c,d,e\n');
  expect((await route(inbox, cache)).cash).toEqual([]);
});

test('a run loads each file into its one source, and lists an unrouted file once', async () => {
  const { run } = await openWorkspace({
    'pipelines/p/pipeline.yml': `sources:
      a: { files: { match: [{ name: 'a*' }] } }
      b: { files: { match: [{ name: 'b*' }, { content: total }] } }`,
    'inbox/p/a.csv': 'n,total\n1,2\n',
    'inbox/p/c.csv': 'n,total\n1,2\n',
    'inbox/p/d.csv': 'n,m\n1,2\n',
  });
  const record = await run();
  expect(stepOf(record, 'bronze.a')).toMatchObject({ inputs: [{ name: 'a.csv' }], warnings: [] });
  expect(stepOf(record, 'bronze.b')).toMatchObject({ inputs: [{ name: 'c.csv' }], warnings: [] });
  expect(record).toMatchObject({ unrouted: ['inbox/p/d.csv'], warnings: [{ file: 'inbox/p/d.csv' }] });
});
