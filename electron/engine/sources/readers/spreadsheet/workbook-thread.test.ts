import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CFB } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { workbook, workbookOfXml, zipOf } from '#support/workbook';
import { LIMITS } from './limits.ts';
import { WorkbookThread } from './workbook-thread.ts';

const SMALL = workbook({ Data: [['a', 'b']] });
const rows = (count) =>
  workbookOfXml(`<sheetData>${'<row><c><v>1.5</v></c></row>'.repeat(count)}</sheetData>`);

function read(thread, bytes, signal?) {
  const path = join(tempDirectory(), 'book');
  writeFileSync(path, bytes);
  return thread.run({ name: 'cells', path, output: `${path}.csv`, options: { keep: 'cells' } }, signal);
}

function compoundFile(stream) {
  const file = CFB.utils.cfb_new();
  CFB.utils.cfb_add(file, stream, Buffer.from('content'));
  return CFB.write(file, { type: 'buffer' });
}

test('what is no readable workbook is named for what it is', async () => {
  const thread = new WorkbookThread();
  const cases = [
    [await zipOf({ 'a.csv': 'a,b' }), /zip archive, not a workbook/],
    [await zipOf({ 'word/document.xml': '' }), /Word document/],
    [compoundFile('WordDocument'), /Word document/],
    [compoundFile('EncryptedPackage'), /password/],
    [SMALL.subarray(0, 2000), /cut short or damaged/],
    [Buffer.from(SMALL.toString('latin1').replace('<v>a<', '<v>z<'), 'latin1'), /checksum/],
    [await workbookOfXml(), /sheet "Data" is missing/],
  ];
  for (const [bytes, message] of cases) await expect(read(thread, bytes)).rejects.toThrow(message);
});

test('a workbook past a limit is refused, whatever size it declares', async () => {
  const thread = new WorkbookThread({ ...LIMITS, partMegabytes: 1, cells: 100 });
  const large = await rows(50_000);
  await expect(read(thread, large)).rejects.toThrow('expands to 2 MB, and the limit is 1 MB');
  large.writeUInt32LE(100, large.lastIndexOf('PK\x01\x02') + 24);
  await expect(read(thread, large)).rejects.toThrow('too many bytes');
  await expect(read(thread, await rows(101))).rejects.toThrow('more than 100 cells');
  await expect(read(thread, await rows(100))).resolves.toBeDefined();
});

test('running out of memory or being cancelled ends one read, and not the next', async () => {
  const thread = new WorkbookThread({ ...LIMITS, heapMegabytes: 48 });
  const large = await rows(250_000);
  await expect(read(thread, large)).rejects.toThrow('more than 48 MB of memory');

  const controller = new AbortController();
  const reads = [
    read(thread, large, controller.signal),
    read(thread, SMALL),
    read(thread, SMALL, controller.signal),
  ];
  setImmediate(() => controller.abort());
  expect(await Promise.allSettled(reads)).toMatchObject([
    { reason: { code: 'cancelled' } },
    { value: { detected: { sheets: ['Data'] } } },
    { reason: { code: 'cancelled' } },
  ]);
});
