import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { loadFiles } from '#support/source-inbox';

const TABLE = 'city,n,kg\nLima,1,2.5\nGraz,2,4\n';

test.each(['columns', 'record'])(
  'keep: %s finds the table among titles and footers, and accounts for them',
  async (keep) => {
    const cases = {
      'title.csv': [`Sales\n${TABLE}`, 'skip_rows'],
      'title-comma.csv': [`Sales, by city\n\n${TABLE.replaceAll(',', ';')}`, 'skip_rows'],
      'title-padded.csv': [`Sales,,\n,,\n${TABLE}`, 'skip_rows'],
      'details.csv': [`Account,12\nFrom,2025-01-01\nTo,2025-01-31\nCurrency,EUR\n\n${TABLE}`, 'skip_rows'],
      'groups.csv': [`,Sold,\n${TABLE}`, 'skip_rows'],
      'total.csv': [`${TABLE}Total,3,6.5\n\nSource: shop,,\n`, 'footer_rows', [4, 6]],
      'sums.csv': [`${TABLE},3,6.5\n`, 'footer_rows', [4]],
      'units.csv': [TABLE.replace('\n', '\n,pieces,kg\n'), undefined, [2]],
      'joined.csv': [TABLE.replace('Graz', 'city,n,kg\nGraz'), undefined, [3]],
      'ragged.csv': [`${TABLE}Köln,3,1,extra\n`, undefined, [4]],
      'carets.csv': [TABLE.replaceAll(',', '^')],
    };
    const names = Object.keys(cases).sort();
    const read = await loadFiles(Object.fromEntries(names.map((name) => [name, cases[name][0]])), { keep });
    const records = read.values.map((row) => (keep === 'record' ? JSON.parse(row.record) : row));
    expect(records.map(({ city, n, kg }) => [city, n, Number(kg)])).toEqual(
      names.flatMap(() => [
        ['Lima', '1', 2.5],
        ['Graz', '2', 4],
      ]),
    );
    expect(read.warnings.map(({ file, hint }) => [file, /files\.(\w+)/.exec(hint)?.[1]])).toEqual(
      names.filter((name) => cases[name][1]).map((name) => [`inbox/shop/${name}`, cases[name][1]]),
    );
    expect(read.rejects.map((row) => [row._source_file, Number(row.line)])).toEqual(
      names.flatMap((name) => (cases[name][2] ?? []).map((line) => [name, line])),
    );
  },
);

test.each([
  ['Lima,1\nGraz,2\n', {}, { column_1: 'Lima', column_2: '1' }],
  ['city,2023,2024\nLima,1,2\n', {}, { city: 'Lima', 2023: '1', 2024: '2' }],
  [',name\nx,Ana\ny,Bo\n', {}, { column_1: 'x', name: 'Ana' }],
  [
    ',In,,Out,\ncity,n,kg,n,kg\nLima,1,2,3,4\n',
    {},
    { city: 'Lima', 'In n': '1', 'In kg': '2', 'Out n': '3', 'Out kg': '4' },
  ],
  ['1,5;2,5\n3,5;4,5\n', {}, { column_1: 1.5, column_2: 2.5 }],
  ['day;sum\n15.01.2025;-1.200,00\n\nBalance;80,00\n', {}, { day: '2025-01-15', sum: -1200 }],
  ['price\n1,5\n2,25\n', {}, { price: 1.5 }],
  ['name\nAna Paz\nBo Li\n', {}, { name: 'Ana Paz' }],
  [
    'a,b\n\nc,d\ne,f\n1,2\n3,4\n',
    { skip_rows: 2, header_rows: 2, footer_rows: 1 },
    { 'c e': '1', 'd f': '2' },
  ],
])('%j with %j starts with %j', async (text, files, first) => {
  expect((await loadFiles({ 'a.csv': text }, { files })).values[0]).toEqual(first);
});

test('a code page is guessed, and the guess is reported', async () => {
  const texts = {
    macintosh: 'Köln und Zürich',
    shift_jis: '東京都の天気はとても良いです。明日も晴れるでしょう',
    'windows-1250': 'Łódź, Wrocław i Białystok',
    'windows-1251': 'Москва и Санкт-Петербург это большие города',
    'windows-1252': 'José',
  };
  const files = Object.entries(texts).map(([encoding, text]) => [
    `${encoding}.csv`,
    iconv.encode(`n;city\n1;${text}\n`, encoding),
  ]);
  const { values, warnings } = await loadFiles(Object.fromEntries(files));
  expect(values.map(({ city }) => city)).toEqual(Object.values(texts));
  expect(warnings.map(({ hint }) => hint)).toEqual(
    Object.keys(texts).map((name) => expect.stringContaining(`\`files.encoding\` to ${name}`)),
  );
});

test('a file past a limit is refused', async () => {
  const { warnings, loaded } = await loadFiles({
    'a.csv.gz': Buffer.concat(Array(4000).fill(gzipSync('1,2\n'.repeat(1 << 18)))),
    'b.csv': `a,b\n1,${'x'.repeat(17 << 20)}\n`,
    'c.csv': `${'a,'.repeat(4000)}a\n`,
  });
  expect(loaded).toBeUndefined();
  expect(warnings.map(({ message }) => message)).toEqual(
    ['300 times', '16 MB', '4,000 columns'].map((limit) => expect.stringContaining(limit)),
  );
});
