import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { literal } from '../../../electron/engine/compute/sql.ts';
import { expectSameTables } from '#support/spark/compare-lakes';
import { hasSharedData, sharedPath } from '#support/paths';
import { sparkUrl } from '#support/spark/url';
import { openWorkspace, stepOf } from '#support/workspace';

// The local readers are the reference: each test loads the same files with both engines.

type Files = Record<string, string | Uint8Array>;

const TABLE = 'bronze.things';
const lines = (...texts: string[]) => `${texts.join('\n')}\n`;

async function twins(source = '{}') {
  const open = () =>
    openWorkspace({
      'tarn.yml': `version: 1\nspark: { url: '${sparkUrl()}' }\n`,
      'pipelines/p/pipeline.yml': `sources:\n  things: ${source}\n`,
    });
  const [local, other] = [await open(), await open()];
  const marksOf = async ({ lakehouse }: typeof local) => (await lakehouse.lake.table(TABLE).latest())?.marks;

  /** Drops the files in both inboxes, and gives the step of the lake that `engine` loads. */
  async function load(files: Files, engine: 'spark' | 'duckdb' = 'spark') {
    const inbox = Object.fromEntries(
      Object.entries(files).map(([name, content]) => [`inbox/p/${name}`, content]),
    );
    local.write(inbox);
    other.write(inbox);
    const [expected, step] = [stepOf(await local.run(), TABLE), stepOf(await other.run({ engine }), TABLE)];
    expect([expected.error, step.error]).toEqual([undefined, undefined]);
    expect(step.inputs).toEqual(expected.inputs);
    expect(step.warnings).toEqual(expected.warnings);
    await expectSameTables(other, local, [TABLE, `${TABLE}_rejected`], { ignore: ['_loaded_at'] });
    expect(await marksOf(other)).toEqual(await marksOf(local));
    return step;
  }

  async function loadOnSpark(files: Files) {
    const step = await load(files);
    expect([step.staysLocal, step.engine]).toEqual([undefined, 'spark']);
    return step;
  }

  async function parquet(select: string) {
    const path = join(local.root, 'made.parquet');
    await local.lakehouse.database.withSession((session) =>
      session.run(`COPY (${select}) TO ${literal(path)}`),
    );
    return readFileSync(path);
  }
  return { other, load, loadOnSpark, parquet };
}

const DIRTY_JSON_LINES = lines(
  String.raw`{"id":1,"Price":1.50,"tags":["a","b"],"who":{"name":"Zo\u00eb \"Z\"","age":3},"mixed":12.50,"none":null}`,
  '',
  ' \t{"id":9007199254740993,"price":2,"tags":[],"who":null,"mixed":"text","ok":true,} ',
  '{"id":3,"who":{"na',
  '{"id":4,,"x":1}',
  '[1,2]',
  String.raw`{"id":5,"bad":"\ud800"}`,
  '{"id":6} trailing',
  '{"id":07}',
  '{"id":7,"note":"a\x01b"}',
  String.raw`{"id":8,"mixed":{"a": [1.50, 1e21, 1e-7, 0.000001, 123456789012345678901234], "b":"\/\n😀"},"empty":{}}`,
  '{"id":9,"price":NaN,"mixed":1e20,"huge":123456789012345678901234,"pairs":[[1,2.5],[3,4.5],[5,6.5]]}',
  '{"id":10,"price":0.10000000000000001,"mixed":0.10000000000000001,"huge":1,"id2":1,"ID2":"x"}',
  String.raw`{"id":-0,"price":0.30000000000000004,"mixed":-0.00001,"k\u00e9y \"q\"":1,"file":"f","items":[{"a":1},{"b":"x"},null]}`,
  '{"id":11,"mixed":5.1726332015375098e+17}',
  '{"id":12,"mixed":1e999,"twice":1,"twice":2,"near":0.12345678901234567}',
);

const DIRTY_CSV = lines(
  'id,code,amount,day,at,flag,note,long',
  '1,007,1.50,2025-01-31,2025-01-31 10:00,true,"a, ""b""",0.30000000000000004',
  '',
  '2,12,n/a,2025-02-01,2025-02-01T10:00:01.5,FALSE, padded ,0.10000000000000001',
  '3,too,few',
  'id,code,amount,day,at,flag,note,long',
  '4,x,"1,234.50",,2025-02-03,,"bad"quote,1',
  ', , ,,,,,',
  '5,y,"1,234.50",,,,12 Main St,2,,',
  '6,z,2,,,,\\N,3,extra',
);

test('JSON Lines give the same rows and rejects, and either engine continues the table', async () => {
  const { other, load, loadOnSpark } = await twins();
  const first = await loadOnSpark({
    'a b+%41/[dirty]*.jsonl': DIRTY_JSON_LINES,
    'day=1/packed.jsonl.gz': gzipSync('\uFEFF{"id":20}\r\n{"id":21,"ok":false}\r{"id":22'),
    'README.md': 'Drop files here.\n',
    'empty.jsonl': '',
  });
  expect(first.inputs).toMatchObject([
    { loaded: 8, rejected: 7 },
    { loaded: 2, rejected: 1 },
  ]);
  await load({ 'b.jsonl': lines('{"id":30,"count":1}', '{"id":31}') }, 'duckdb');
  await loadOnSpark({ 'c.jsonl': lines('{"id":0.5,"none":1,"count":0.5}', '{"who":{"pet":"cat"}}') });

  rmSync(join(other.root, '.tarn', 'sources'), { recursive: true });
  expect((await loadOnSpark({})).status).toBe('unchanged');
});

/** Seeded copies of a text, each with a character put in or taken out. */
function damaged(text: string, characters: string, count: number) {
  const edit = fc.tuple(fc.nat(text.length), fc.constantFrom('', ...characters.split('')), fc.nat(1));
  const edits = fc.sample(edit, { seed: 8, numRuns: count, unbiased: true });
  return edits.map(([at, put, cut]) => text.slice(0, at) + put + text.slice(at + cut));
}

test('randomly damaged records meet the same verdicts', async () => {
  const { loadOnSpark } = await twins('{ keep: record }');
  const json = String.raw`{"a":[1,-2.5e3,{"b":null}],"c":"\u00e9\ud83d\ude00\n","d":true,"e":{},"f":NaN}`;
  const { inputs } = await loadOnSpark({
    'a.jsonl': lines(
      '{"a":1}',
      ...damaged(json, '{}[],:"\\ \t01.eE-+ud\f', 800),
      ...damaged('{"a":[[[{"b":[1]}]]]}', '{}[],:"', 200),
    ),
    'b.csv': lines(
      'id,b,c',
      ...Array<string>(90).fill('1,x,y'),
      ...damaged('2,"x ""y"", z",w', '",\n\r \t', 500),
    ),
  });
  expect(inputs.map(({ loaded, rejected }) => Math.min(loaded, rejected) > 50)).toEqual([true, true]);
});

test('JSON documents keep each record as it is written', async () => {
  const { loadOnSpark } = await twins('{ keep: record }');
  const step = await loadOnSpark({
    'array.json': '\uFEFF [ {"a": 1.50 ,\n "b":"]},{"} , 12 , null ,[1, 2], {"c":{"d":[]}}\n]\n',
    'none.json': '[]',
    'objects.json': '{"a":1}\n{\n  "a": 2\n}{"a":3}',
    'cut.json': '[{"a":1},{"a":',
    'cells.csv': 'a,b\n1,"x ""é"" \\"\n2,\n',
  });
  expect(step.rows).toBe(7);
});

test('raw lines load with added columns', async () => {
  const { loadOnSpark } = await twins(
    `{ keep: raw, add_columns: { is_sample: "_source_file like 'sample/%'" }, partition_by: is_sample }`,
  );
  expect(
    (await loadOnSpark({ 'sample/a.log': ' {"a":1} \r\n\u00a0\n\nbroken "\n', 'b.log': 'x' })).rows,
  ).toBe(3);
});

test('CSV files get the same types, rejects and warnings', async () => {
  const { loadOnSpark } = await twins(`{ columns: [{ name: price, data_type: 'DECIMAL(9, 2)' }] }`);
  const step = await loadOnSpark({
    'dirty.csv': DIRTY_CSV,
    'report.csv':
      'Sales\r\n\r\nid;price;text\r\n7;10;"two\r\nlines"\r\n8;20;b\r\n9;30;"never closed\r\n10;40;c\r\nTotal;100;\r\n',
    'comma.csv': 'id;amount\n11;1.234,5\n12;(2,25)\n',
  });
  expect(step.inputs).toMatchObject([
    { loaded: 2, rejected: 0 },
    { loaded: 3, rejected: 4 },
    { loaded: 3, rejected: 2 },
  ]);
});

test('Parquet files agree on types that hold them all', async () => {
  const { loadOnSpark, parquet } = await twins();
  const first =
    await parquet(`SELECT i::INTEGER AS n, 1.5::DECIMAL(4, 1) AS "a price", {x: i} AS s, [i] AS l, 200::UTINYINT AS u,
    DATE '1500-01-01' AS d, TIMESTAMPTZ '2025-01-01 10:00:00+02' AS z, MAP {'k': 1} AS m FROM range(3) AS t (i)`);
  const second = await parquet(
    `SELECT 0.5::DOUBLE AS n, 100 AS "a price", {y: 'b'} AS s, TIMESTAMP '2025-01-01 10:00:00' AS d`,
  );
  const step = await loadOnSpark({
    'a.parquet': first,
    'b.parquet': second,
    'cut.parquet': first.subarray(0, 200),
  });
  expect(step.rows).toBe(4);
});

test('a step that needs the local readers says why', async () => {
  const { load } = await twins();
  const reasonFor = async (files: Files) => {
    const step = await load(files);
    expect(step.engine).toBe('duckdb');
    return step.staysLocal;
  };
  expect(await reasonFor({ 'old.csv': Buffer.from('name,n\nJosé Núñez,1\n', 'latin1') })).toBe(
    'old.csv has text that is not UTF-8',
  );
  expect(await reasonFor({ 'us.csv': 'day,n\n12/31/2025,1\n' })).toMatch(
    /^us.csv has dates that are not in ISO 8601/,
  );
});

test('a file that changes between its hash and its rows publishes nothing', async () => {
  const { other } = await twins('{ keep: raw }');
  other.write({ 'inbox/p/a.log': 'first\n' });
  const open = other.lakehouse.openSpark.bind(other.lakehouse);
  vi.spyOn(other.lakehouse, 'openSpark').mockImplementation(async (signal) => {
    const session = await open(signal);
    const write = session.writeParquet.bind(session);
    session.writeParquet = (select, target) => {
      other.write({ 'inbox/p/a.log': 'other\n' });
      return write(select, target);
    };
    return session;
  });
  const { error } = stepOf(await other.run({ engine: 'spark' }), TABLE);
  expect(error).toMatchObject({ code: 'conflict', file: 'inbox/p/a.log' });
  expect(await other.lakehouse.lake.table(TABLE).latest()).toBeUndefined();
});

test.skipIf(!hasSharedData()).each([
  ['ragged.csv', 'spark'],
  ['part-codes.csv', 'duckdb'],
  ['ambiguous-dates.csv', 'duckdb'],
])('%s loads alike, on %s', async (name, engine) => {
  const { load } = await twins();
  expect((await load({ [name]: readFileSync(sharedPath('cases', name)) })).engine).toBe(engine);
});
