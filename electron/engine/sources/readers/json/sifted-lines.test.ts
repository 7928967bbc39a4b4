import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempDatabase, tempDirectory } from '#support/fixtures';
import { loadFiles } from '#support/source-inbox';
import { writeFiles } from '#support/temp';
import { agreeColumns } from '../../typing/columns.ts';
import { FamiliarRecords } from './familiar.ts';
import { stageLines } from './reader.ts';
import { stageSifted } from './sifted-lines.ts';

/** What the sieve makes of the files, after checking that reading them line by line gives just the same. */
async function bothWays() {
  const { session } = await tempDatabase();
  const context = { session, scratchDirectory: tempDirectory() };
  async function outcome({ rows, rejects, counts, payload }, order = '') {
    const fields = await payload.fields(session, rows, { keep: 'columns' });
    const [{ rows: from, columns }] = agreeColumns([fields], [], []);
    const values = columns.map(({ sql }, at) => `${sql} AS c${at}`);
    return {
      fields: columns.map(({ name }) => name),
      types: (await session.describe(`SELECT 1, ${values.join()} FROM (${from})`)).map(({ type }) =>
        String(type),
      ),
      rows: await session.rows(`SELECT file, ordinal, ${values.join()} FROM (${from}) ${order}`),
      rejects: await session.rows(rejects),
      counts: new Map([...counts].filter(([, { loaded, rejected }]) => loaded + rejected > 0)),
    };
  }
  return async (...texts) => {
    writeFiles(context.scratchDirectory, Object.fromEntries(texts.entries()));
    const paths = texts.map((_, index) => join(context.scratchDirectory, `${index}`));
    const sifted = await stageSifted(paths, context);
    if (!sifted) return undefined;
    const quick = await outcome(sifted);
    const expected = await outcome(await stageLines(paths, context), 'ORDER BY file, ordinal');
    expect(quick).toEqual(expected);
    const third = Math.ceil(Math.max(1, ...texts.map((text) => Buffer.byteLength(text))) / 3.5);
    expect(await outcome(await stageSifted(paths, context, third))).toEqual(expected);
    return quick;
  };
}

const SCALARS = String.raw`null true 0 -0 7 -12 1.0 120.50 1e3 1E-2 999999999999999 9007199254740993
  123456789012345678901 0.30000000000000004 0.12345678901234567891 "" "x" "Köln€" "a\"\\\n" "\u00e9\ud83d\ude00" "\u0000"`;
const BAD = [
  '',
  ' \t',
  '{"a":',
  '{"a":"x',
  '{"a":01}',
  '{"a":1.}',
  '{"a":"\t"}',
  '{"a":"\\x"}',
  '[1]',
  '7',
  'é',
];

const { object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    { weight: 6, arbitrary: fc.constantFrom(...SCALARS.split(/\s+/)) },
    fc.array(tie('value'), { maxLength: 2 }).map((items) => `[${items.join(', ')}]`),
    tie('object'),
  ),
  object: fc
    .array(fc.tuple(fc.constantFrom('a', 'b', 'c', 'd', 'e', 'A', 'é.*', 'r', '1'), tie('value')), {
      maxLength: 3,
    })
    .map((members) => `{${members.map(([key, value]) => `"${key}":${String(value)}`).join()}}`),
}));

test('sifting gives the rows, types, rejects and counts that reading line by line does', async () => {
  const read = await bothWays();
  const line = fc.oneof({ weight: 5, arbitrary: object }, fc.constantFrom(...BAD));
  const file = fc
    .tuple(fc.array(line, { maxLength: 6 }), fc.constantFrom('\n', '\r\n'))
    .map(([lines, end]) => ['{"a":null}', ...lines, ...lines].join(end));
  await fc.assert(
    fc.asyncProperty(file, file, async (one, other) => (await read(one, other)) !== undefined),
    { seed: 9, numRuns: 15 },
  );
});

test('odd keys are only names', async () => {
  const read = await bothWays();
  for (const key of ['', ' a', 'a"b', "a'b", 'a\0b', 'a\u00a0b', 'a\nb', '$1\\', '__proto__', 'a) --']) {
    const line = JSON.stringify({ [key]: { [key]: 1 } });
    expect((await read(`${line}\n${line}`)).rows).toHaveLength(2);
  }
});

test('lines keep their numbers across buffers, and a late value still decides a type', async () => {
  const lines = Array.from(
    { length: 3000 },
    (_, n) => `{"n":${n},"s":"${'é'.repeat(n === 9 ? 90_000 : 500)}"}`,
  );
  lines.splice(2500, 0, '', '{"n":', ' {"n":0.5} ');
  const { rows, rejects, types } = await (await bothWays())(lines.join('\r\n'));
  expect(types.slice(1)).toEqual(['DOUBLE', 'VARCHAR']);
  expect(rejects).toEqual([{ file: 0, line: '2502', raw: '{"n":', reject_reason: 'The line is cut short' }]);
  expect(rows.at(-1)).toMatchObject({ ordinal: '3002', c0: 2999 });
});

test.each([
  ['NaN', '{"a":1.5}\n{"a":NaN}'],
  ['a trailing comma', '{"a":[1]}\n{"a":[1,]}'],
  ['half a surrogate pair', '{"a":"x"}\n{"a":"\\ud83d"}'],
  ['deep nesting', `{"a":${'['.repeat(600)}${']'.repeat(600)}}`],
  ['CR for a line end', '{"a":1}\r{"a":2}\r'],
  ['a very long line', `{"a":"${'x'.repeat(300_000)}"}`],
  [
    'hardly a familiar record',
    Array.from({ length: 2000 }, (_, n) => `{"x":0.1234567890123456${n}}`).join('\n'),
  ],
])('files with %s are left to be read line by line', async (_, text) => {
  expect(await (await bothWays())(text)).toBeUndefined();
});

test('a record is familiar only if it is JSON and shows nothing new', () => {
  const familiar = new FamiliarRecords();
  familiar.learn('{"n":1,"x":1.0,"s":"a","l":[{"b":true}]}');
  const has = (text) => familiar.has(text, 0, text.length);
  const known = ['{}', '{"n": null, "x": 2}', '{"x":-0.25,"s":"\\n","l":[{},{"b":false}]}'];
  expect(known.filter(has)).toEqual(known);
  const news = ['{"n":1.5}', '{"n":"1"}', '{"N":1}', '{"n":9007199254740993}', '{"x":0.12345678901234567}'];
  const faults = ['{"n":1,}', '{"n":1"x":1}', '{"n":1,"n":1}', '{"l":[{}{}]}', '{"l":[{}, ]}', '{"n":1}}'];
  expect([...news, ...faults].filter(has)).toEqual([]);
});

test('a large file is still read as a document when only its layout makes lines bad', async () => {
  const lines = `{"s":"${'x'.repeat(1000)}"}\n`.repeat(1100);
  const { inputs } = await loadFiles({
    'a.jsonl': `${lines}{"s":\n"y"}`,
    'b.jsonl': `${lines}{"s":\n{"s":"y"}`,
  });
  expect(inputs.map(({ loaded, rejected }) => [loaded, rejected])).toEqual([
    [1101, 0],
    [1101, 1],
  ]);
});
