import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadFiles, tempInbox } from '#support/source-inbox';
import { literal } from '../../compute/sql.ts';

const CSV = 'city,n\nKöln,1\nGraz €,2\n';
const LINES = '{"city":"Köln","n":1}\n{"city":"Graz €","n":2}\n';
const RECORDS = [
  { city: 'Köln', n: 1 },
  { city: 'Graz €', n: 2 },
];
const utf16 = (text) => Buffer.from(text, 'utf16le');
const latin1 = (text) => Buffer.from(text, 'latin1');
const faults = ({ rejects }) => rejects.map(({ line, raw, reject_reason }) => [line, raw, reject_reason]);

async function parquet({ session, root }, select) {
  const path = join(root, 'made.parquet');
  await session.run(`COPY (${select}) TO ${literal(path)}`);
  return readFileSync(path);
}

test('every way to save the same two records gives the same rows', async () => {
  const inbox = await tempInbox();
  const files = {
    'plain.csv': CSV,
    'crlf.csv': CSV.replaceAll('\n', '\r\n'),
    'cr.csv': CSV.replaceAll('\n', '\r'),
    'mixed.csv': CSV.replace('\n', '\r\n'),
    'blank.csv': `\n${CSV.replaceAll('\n', '\n\n,\n')}`,
    'blank-rows.csv': CSV.replaceAll('\n', '\n\n , \n'),
    'semicolon.csv': CSV.replaceAll(',', ';'),
    'declared.csv': `sep=:\n${CSV.replaceAll(',', ':')}`,
    'tabs.txt': CSV.replaceAll(',', '\t'),
    'quoted.csv': '" city ","n"\n"Köln","1"\n"Graz €","2"',
    'bom.csv': `\uFEFF${CSV}`,
    'utf16.csv': utf16(`\uFEFF${CSV}`),
    'utf16-bare.csv': utf16(CSV).swap16(),
    'packed.csv.gz': gzipSync(CSV),
    'array.json': JSON.stringify(RECORDS),
    'array.jsonl': JSON.stringify(RECORDS, null, 2),
    'bom.json': `\uFEFF${JSON.stringify(RECORDS)}`,
    'pretty.json': RECORDS.map((record) => JSON.stringify(record, null, 2)).join('\n'),
    'joined.json': LINES.replaceAll('\n', ''),
    'joined.jsonl': LINES.replaceAll('\n', ''),
    'part-pretty.json': LINES.replace('"n":2', '\n"n":2\n'),
    'lines.json': LINES,
    'lines.csv': LINES,
    'spaced.jsonl': `\n${LINES.replace('\n', ' \r\n\n\t\n')}`,
    'packed-utf16': gzipSync(utf16(`\uFEFF${LINES}`)),
    'parquet.csv': await parquet(inbox, "FROM (VALUES ('Köln', 1), ('Graz €', 2)) AS t(city, n)"),
  };
  inbox.drop(files);
  const { rows, warnings, rejected } = await inbox.load();
  expect({ warnings, rejected }).toEqual({ warnings: [] });
  expect(rows.map((row) => [row._source_file, row._source_row, row.city, row.n])).toEqual(
    Object.keys(files)
      .sort()
      .flatMap((name) => RECORDS.map(({ city, n }) => [name, `${n}`, city, `${n}`])),
  );
});

test('keep: record holds each format as a JSON object', async () => {
  const inbox = await tempInbox(
    { 'a.json': '[ {"n": 1.50, "id":12345678901234567890.5} ]', 'b.csv': ' n ,n,\n01,,x\n' },
    { keep: 'record' },
  );
  inbox.drop({ 'c.parquet': await parquet(inbox, "SELECT {'_1h': 0.5::DOUBLE} AS rain, 4 AS file_index") });
  expect((await inbox.load()).values.map(({ record }) => record)).toEqual([
    '{"n": 1.50, "id":12345678901234567890.5}',
    '{"n":"01","n_2":null,"column_3":"x"}',
    '{"rain":{"_1h":0.5},"file_index":4}',
  ]);
});

test('a file that cannot be parsed is named on every run, and holds back no other', async () => {
  const inbox = await tempInbox({ 'good.json': '[{"n":1}]' });
  const whole = await parquet(inbox, 'SELECT range AS n FROM range(5000)');
  const cases = {
    'after-comma.json': ['[{"n":1},', /cut short/],
    'after-inner.json': ['[{"n":1},{"n":[2]', /cut short/],
    'by-line.json': ['[\n{"n":1},\n{"n":2}\n', /cut short/],
    'pretty.json': ['{\n"n": [\n{"a":1}\n', /cut short/],
    'object.json': ['{"n":{"a":1}', /cut short/],
    'cut.jsonl.gz': [gzipSync(LINES).subarray(0, -4), /gzip/],
    'cut.parquet': [whole.subarray(0, -20), /damaged/],
    'pages.parquet': [Buffer.from(whole).fill(0xff, 30, 3000), /damaged/],
    'junk.csv': [Buffer.from(Array.from({ length: 999 }, (_, n) => (n * 37) % 256)), /binary/],
    'book.xlsx': [latin1('PK\x03\x04rest'), /xlsx/],
    'empty.csv': ['', /empty/],
    'notes.txt': ['Ask about March.\n', /not recognisably/],
    'error.json': ['<html><body>503</body></html>', /web page/],
    'stray.csv': [Buffer.concat([Buffer.from(CSV), latin1('Zürich,3\n')]), /not valid UTF-8/],
    'keys.json': [
      JSON.stringify(Object.fromEntries(Array.from({ length: 2001 }, (_, n) => [n, n]))),
      /2000 different/,
    ],
  };
  inbox.drop(Object.fromEntries(Object.entries(cases).map(([name, [content]]) => [name, content])));
  const first = await inbox.load();
  expect(first.warnings).toMatchObject(
    Object.keys(cases)
      .sort()
      .map((name) => ({
        file: `inbox/shop/${name}`,
        message: expect.stringMatching(cases[name][1]),
        hint: expect.any(String),
      })),
  );
  expect(first).toMatchObject({ values: [{ n: '1' }], rejects: [] });
  expect([...first.loaded.marks.keys()]).toEqual(['file:good.json']);
  const second = await inbox.load();
  expect(second.warnings).toEqual(first.warnings);
  expect(second.loaded).toBeUndefined();
});

test('`encoding` decodes legacy text, and leaves UTF-8 alone', async () => {
  const files = {
    'a.csv': latin1('city;price\nKöln;1.234,50\nGraz \x80;7,00\n'),
    'b.csv': 'city;price\nKöln;\n',
  };
  const [guessed, told] = [
    await loadFiles(files),
    await loadFiles(files, { files: { encoding: 'windows-1252' } }),
  ];
  expect(guessed.warnings).toMatchObject([{ line: 2, hint: expect.stringContaining('files.encoding') }]);
  expect(told).toMatchObject({ warnings: [], values: guessed.values });
  expect(guessed.values).toEqual([
    { city: 'Köln', price: 1234.5 },
    { city: 'Graz €', price: 7 },
    { city: 'Köln', price: null },
  ]);
  await expect(loadFiles(files, { files: { encoding: 'ansi-ish' } })).rejects.toThrow(/not a known encoding/);
});

test('`format` and `delimiter` overrule detection', async () => {
  const { values } = await loadFiles(
    { 'a.dat': '{"a"}:b,c\n1:2,3\n' },
    { files: { format: 'csv', delimiter: ':' } },
  );
  expect(values).toEqual([{ '{"a"}': '1', 'b,c': 2.3 }]);
});

test('bad CSV lines are rejects with their line numbers, and the rest loads', async () => {
  const read = await loadFiles({
    'a.csv': 'id,name\n1,"Ana\nMaria"\n\n2,Bo,extra\n3,"cut\n4,"Di"\n5\n6,Ed\n7,"open',
  });
  expect(read.rows.map(({ _source_row, name }) => [_source_row, name])).toEqual([
    ['1', 'Ana\nMaria'],
    ['4', 'Di'],
    ['6', 'Ed'],
  ]);
  expect(faults(read)).toEqual([
    ['5', '2,Bo,extra', 'Expected 2 cells, found 3'],
    ['6', '3,"cut', 'A quoted cell does not end at its quote'],
    ['8', '5', 'Expected 2 cells, found 1'],
    ['10', '7,"open', 'A quote is never closed'],
  ]);
  expect(read.inputs).toEqual([{ name: 'a.csv', rows: 7, loaded: 3, rejected: 4 }]);
});

test('bad JSON lines are rejects with their line numbers, and the rest loads', async () => {
  const deep = `{"n":${'['.repeat(600)}${']'.repeat(600)}}`;
  const read = await loadFiles({
    'a.json': `{"n":\n{"n":2}\n\n[3]\n{"n":4}\n{"n":"\x01"}\n{"n":6}\n${deep}\n{"n":8}\n`,
  });
  expect(read.rows.map(({ _source_row, n }) => [_source_row, n])).toEqual(
    ['2', '4', '6', '8'].map((n) => [n, n]),
  );
  expect(faults(read)).toEqual([
    ['1', '{"n":', 'The line is cut short'],
    ['4', '[3]', 'Not a JSON object'],
    ['6', expect.any(String), 'Not valid JSON'],
    ['8', deep, 'Nested more than 500 levels deep'],
  ]);
});

test('a line cut inside a character is a reject', async () => {
  const cut = (text) => Buffer.from(text).subarray(0, -1);
  const read = await loadFiles({ 'a.csv': cut('c\nKöln\n€'), 'b.jsonl': cut('{"c":"Graz"}\n{"c":"€') });
  expect(read.values).toEqual([{ c: 'Köln' }, { c: 'Graz' }]);
  expect(read.rejects.map(({ line }) => line)).toEqual(['3', '2']);
});

test('elements of an array that are not objects are rejects', async () => {
  expect(faults(await loadFiles({ 'a.json': '[{"n":1},null]', 'b.json': '[7,{"n":1}]' }))).toEqual([
    [null, 'null', 'Not a JSON object (element 2)'],
    [null, '7', 'Not a JSON object (element 1)'],
  ]);
});

test('positions follow file order across threads and files', async () => {
  const { session, load, drop } = await tempInbox();
  const numbers = Array.from({ length: 70_000 }, (_, index) => index + 1);
  const lines = numbers.map((n) => `{"n":${n}}`);
  const small = numbers.slice(0, 30).map((n) => [`${n}.jsonl`, lines.slice(0, n).join('\n')]);
  drop({
    ...Object.fromEntries(small),
    'a.jsonl': lines.join('\n'),
    'b.json': `[${lines.join()}]`,
    'c.csv': `n\n${numbers.join('\n')}`,
  });
  const { loaded } = await load({}, { fetch: false });
  expect(loaded.rows).toBe(3 * 70_000 + (30 * 31) / 2);
  expect(await session.count(`FROM (${loaded.select}) WHERE n = _source_row`)).toBe(loaded.rows);
});
