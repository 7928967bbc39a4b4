import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadFiles } from '#support/source-inbox';
import { CsvSplitter } from './records.ts';

const cell = fc.string({
  unit: fc.constantFrom('a', 'é', ',', '"', '\n', '\r\n', ' ', '\\', '#'),
  maxLength: 5,
});
const table = fc.array(
  fc.tuple(
    cell.map((text) => `${text}x`),
    cell,
  ),
  { minLength: 1, maxLength: 5 },
);
const lineEnd = fc.constantFrom('\n', '\r\n', '\r');

const quote = (text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const format = (rows, end) => rows.map((row) => row.map(quote).join() + end).join('');

test('splitting undoes formatting, wherever the text is cut', () => {
  fc.assert(
    fc.property(table, lineEnd, fc.nat(40), (rows, end, wanted) => {
      const text = format(rows, end);
      const at = text[wanted - 1] === '\r' ? wanted - 1 : wanted;
      const splitter = new CsvSplitter(',');
      const records = [...splitter.split(text.slice(0, at), false), ...splitter.split(text.slice(at), true)];
      expect(records.map(({ cells }) => cells)).toEqual(rows);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ['regular', ''],
  ['irregular', '\n'],
])('%s files keep every cell', async (_, start) => {
  const samples = fc.sample(fc.tuple(table, lineEnd, lineEnd), { seed: 2, numRuns: 40 });
  const files = samples.map(([rows, first, end], n) => [
    `${100 + n}.csv`,
    `${start}a,b${first}${format(rows, end)}`,
  ]);
  const { values } = await loadFiles(Object.fromEntries(files), { keep: 'record' });
  expect(values.map(({ record }) => JSON.parse(record))).toEqual(
    samples.flatMap(([rows]) => rows.map(([a, b]) => ({ a, b: b || null }))),
  );
});
