import { Readable } from 'node:stream';
import { expect, it } from 'vitest';
import { keyOf, sendLines } from './file-messages.ts';

async function linesOf(chunks: Buffer[]) {
  const values: unknown[] = [];
  await sendLines(
    Readable.from(chunks),
    async (batch) => void values.push(...batch.map(({ value }) => value)),
  );
  return values;
}

it('gives the same bytes for each line wherever the chunks end', async () => {
  const broken = Buffer.from([0xff, 0x85, 0x00]);
  const text = Buffer.concat([Buffer.from('\ufeffaño\r\n\n {"a": \r'), broken, Buffer.from('\n東')]);
  const expected = [Buffer.from('año'), Buffer.from(' {"a": '), broken, Buffer.from('東')];
  for (let cut = 3; cut < text.length; cut++)
    expect(await linesOf([text.subarray(0, cut), text.subarray(cut)])).toEqual(expected);
});

it('refuses UTF-16, and a line that never ends', async () => {
  await expect(linesOf([Buffer.from('\ufeffa\nb', 'utf16le')])).rejects.toThrow('UTF-16');
  await expect(linesOf([Buffer.alloc(17 << 20, 'x')])).rejects.toThrow('16 MB');
});

it.each([
  ['{"a": {"id": "x\\u00f1"}}', 'xñ'],
  ['{"a": {"id": 12345678901234567890}}', '12345678901234567890'],
  ['{"a": {"id": null}}', undefined],
  ['{"id": 1}', undefined],
  ['{a: broken', undefined],
])('finds the key of %s', (value, key) => {
  expect(keyOf({ value }, 'a.id')).toBe(key);
});
