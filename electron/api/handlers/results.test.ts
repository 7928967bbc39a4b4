import { describe, expect, test } from 'vitest';
import { HARD_ROW, HARD_TEXTS, resultsApp } from '#support/results';
import { SAMPLE_ROW } from '#support/type-samples';
import { openResult, resultProcedures, withResult } from './results.ts';

process.env.TZ = 'America/St_Johns';

const where = (column, operator, value?) => ({
  filters: [{ column, operator, ...(value !== undefined && { value }) }],
});
const span = (first, last) => ({ first, last });

describe.each(['once', 'lazily'] as const)('evaluated %s', (evaluate) => {
  test('ties neither repeat nor vanish between pages that are read side by side', async () => {
    const { open } = await resultsApp();
    const size = 300_000;
    const { page, ask } = await open(
      `SELECT range AS id, nullif(range % 3, 1) AS tie FROM (FROM range(1000) UNION ALL FROM range(1000, ${size}))`,
      evaluate,
    );
    const view = { sort: [{ column: 1, descending: true }], ...where(0, '>=', '7') };
    const ids = Array.from({ length: size - 7 }, (_, index) => index + 7);
    const expected = [2, 0, 1].flatMap((tie) => ids.filter((id) => id % 3 === tie)).map(String);

    const offsets = [
      0,
      4000,
      4500,
      5000,
      99_500,
      ...[5001, 5000, 10].map((left) => expected.length - left),
      size,
    ];
    const pages = await Promise.all(offsets.map((offset) => page(view, offset)));
    expect(pages.map((rows) => rows.map(([id]) => id))).toEqual(
      offsets.map((offset) => expected.slice(offset, offset + 1000)),
    );
    expect(await ask('count', { view })).toBe(size - 7);
    expect(await page({}, size - 1)).toEqual([['299999', '2']]);
  });

  test('a result reads what its source bound, and keeps repeated names', async () => {
    const { call } = await resultsApp();
    const { id, columns } = await openResult(call(), {
      evaluate,
      async prepare(session) {
        await session.defineView('gold.t', 'SELECT 1 AS a');
        return 'SELECT a, a + 1 AS a, 3 AS rowid, row(1, 2) AS pair FROM gold.t -- the end';
      },
    });
    expect(columns.map(({ name }) => name)).toEqual(['a', 'a', 'rowid', 'pair']);
    expect(await withResult(call(), id, (session, select) => session.rows(select))).toEqual([
      { a: 1, 'a:1': 2, rowid: 3, pair: '(1, 2)' },
    ]);
  });
});

test('hard values are exact in pages, the inspector, copies and filters', async () => {
  const { open } = await resultsApp();
  const { page, ask } = await open(HARD_ROW);
  expect(await page()).toEqual([HARD_TEXTS]);
  expect(await ask('copy', { rows: span(0, 0), columns: span(0, HARD_TEXTS.length - 1) })).toBe(
    HARD_TEXTS.join('\t'),
  );
  for (const [column, text] of HARD_TEXTS.entries()) {
    expect(await ask('cell', { row: 0, column })).toBe(text);
    expect(await ask('count', { view: where(column, '=', text) }), text).toBe(1);
  }
  const neighbours = [
    '9007199254740992',
    '12345678901234567.88',
    '2024-03-10T02:30:00.123456788',
    '2024-02-29',
  ];
  for (const [column, text] of neighbours.entries()) {
    expect(await page(where(column, '=', text)), text).toEqual([]);
    expect(await page(where(column, '>', text)), text).toHaveLength(1);
  }
});

test('every type can be sorted, and found by the text that the grid shows', async () => {
  const { open } = await resultsApp();
  const { page, ask, columns } = await open(SAMPLE_ROW);
  const [row] = await page({ sort: columns.map((_, column) => ({ column, descending: false })) });
  for (const [column, { kind, type }] of columns.entries()) {
    if (type === 'GEOMETRY') continue;
    const view = where(column, kind === 'nested' ? 'contains' : '=', row[column]);
    expect(await ask('count', { view }), type).toBe(1);
  }
});

test('a VARIANT is shown as the value that it holds', async () => {
  const { open } = await resultsApp();
  const { page } = await open("SELECT 'x'::VARIANT, {a: [9007199254740993], b: DATE '2024-02-29'}::VARIANT");
  expect(await page()).toEqual([['x', '{"a":["9007199254740993"],"b":"2024-02-29"}']]);
});

test('a value that is not of the type is refused, never rounded', async () => {
  const { open } = await resultsApp();
  for (const [sql, ...values] of [
    ['2', '1.5', '15e-1', '', 'two', '99999999999', '1,000'],
    ['1.50', '1.504'],
    ['1::FLOAT', '1e99'],
    ["DATE '2024-01-01'", '2024-01-01 10:00', '01/01/2024', '2024-02-30'],
    ["TIMESTAMP '2024-01-01'", '2024-01-01 00:00:00.0000001', '2024-01-01 00:00:00+02'],
    ["'a'::ENUM('a')", 'b'],
  ]) {
    const { page } = await open(`SELECT ${sql} AS v`);
    for (const value of values) {
      await expect(page(where(0, '=', value))).rejects.toThrow(`"${value}" is not a value of column "v"`);
    }
  }
});

test('NULL is not empty text, and wildcards are text', async () => {
  const { open } = await resultsApp();
  const { page } = await open("FROM (VALUES (NULL), (''), ('50% Off'), ('500'))");
  const values = async (...filter) => (await page(where(0, ...filter))).flat();
  expect(await values('null')).toEqual([null]);
  expect(await values('not-null')).toEqual(['', '50% Off', '500']);
  expect(await values('=', '')).toEqual(['']);
  expect(await values('!=', '500')).toEqual([null, '', '50% Off']);
  expect(await values('contains', '% o')).toEqual(['50% Off']);
});

test('a huge cell is cut in a page, and whole elsewhere', async () => {
  const { open } = await resultsApp();
  const { page, ask } = await open("SELECT 'a' || repeat('🦆', 50000), range(1000)");
  const list = JSON.stringify(Array.from({ length: 1000 }, (_, index) => index));
  expect(await page()).toEqual([[{ start: `a${'🦆'.repeat(149)}` }, { start: list.slice(0, 300) }]]);
  expect(await ask('cell', { row: 0, column: 1 })).toBe(list);
  expect(await ask('copy', { rows: span(0, 0), columns: span(0, 0) })).toBe(`a${'🦆'.repeat(50_000)}`);
});

test('a copy guards formulas, quotes line breaks, and has a limit', async () => {
  const { open } = await resultsApp();
  const { ask } = await open(
    `SELECT '=1+1' AS "@a", -1 AS b, 'x' || chr(10) || '=2' AS c FROM range(400000)`,
    'lazily',
  );
  const columns = span(0, 2);
  expect(await ask('copy', { rows: span(9000, 9000), columns, header: true })).toBe(
    `'@a\tb\tc\n'=1+1\t-1\t"x\n=2"`,
  );
  await expect(ask('copy', { rows: span(0, 399_999), columns })).rejects.toThrow('at most 1,000,000 cells');
});

test('a random query is run once, and a PIVOT can be a result', async () => {
  const { open } = await resultsApp();
  const { page } = await open('SELECT random() FROM range(5)');
  expect(await page()).toEqual(await page());
  const pivot = await open("PIVOT (VALUES (1, 'a_1'), (2, 'b')) AS t(x, y) ON y USING sum(x)");
  expect(await pivot.page()).toEqual([['1', '2']]);
});

test('cancelling one page leaves the others, and closing stops an endless sort', async () => {
  const { app, call } = await resultsApp();
  const source = { prepare: async () => 'SELECT hash(range) FROM range(1000000000000)', rowCount: 1e12 };
  const { id } = await openResult(call(), { ...source, evaluate: 'lazily' });
  const page = (view, signal?) =>
    resultProcedures['results/page'].invoke({ id, view, offset: 0, limit: 2 }, call(signal));
  const stopped = page({ sort: [{ column: 0, descending: true }] }, AbortSignal.timeout(100));
  expect(await page({})).toHaveLength(2);
  await expect(stopped).rejects.toMatchObject({ code: 'cancelled' });
  await expect(
    openResult(call(AbortSignal.timeout(50)), { ...source, evaluate: 'once' }),
  ).rejects.toMatchObject({ code: 'cancelled' });
  await app.close();
});

test('only the most recently used results stay open', async () => {
  const { open } = await resultsApp();
  const [kept, dropped] = [await open('SELECT 1'), await open('SELECT 2')];
  await kept.page();
  for (let more = 0; more < 31; more++) await open('SELECT 3');
  expect(await kept.page()).toEqual([['1']]);
  await expect(dropped.page()).rejects.toMatchObject({
    code: 'not-found',
    problem: { hint: 'Run the query again.' },
  });
  await kept.ask('close');
  await expect(kept.page()).rejects.toMatchObject({ code: 'not-found' });
});
