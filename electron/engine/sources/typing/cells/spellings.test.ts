import { expect, test } from 'vitest';
import { loadFiles, tempInbox } from '#support/source-inbox';
import { openWorkspace, stepOf } from '#support/workspace';

/** Each case is a column of its own file, so that none settles another. */
async function readColumns(cases, files = {}) {
  const width = Math.max(...cases.map((cells) => cells.length));
  const blank = (at) => cases.map((_, n) => (n === at ? '\0' : '')).join(';');
  const header = cases.map((_, n) => `c${n}`).join(';');
  const entries = cases.map((cells, at) => [
    `${at + 10}.csv`,
    [header, ...cells.map((cell) => blank(at).replace('\0', () => cell))].join('\n'),
  ]);
  const read = await loadFiles(Object.fromEntries(entries), {
    files: { header_rows: 1, skip_rows: 0, footer_rows: 0, ...files },
  });
  const columns = cases.map((_, at) =>
    read.rows
      .filter((row) => row._source_file === `${at + 10}.csv`)
      .slice(0, width)
      .map((row) => row[`c${at}`]),
  );
  return { ...read, columns };
}

test('numbers and dates are read as people spell them', async () => {
  const cases = [
    ['1.234,50', 1234.5, '7,00', 7],
    ['1,234.50', 1234.5, '1,000', 1000],
    ['1.234', 1234, '0,5', 0.5],
    ['1.234', 1.234, '0.5', 0.5],
    ['1.234.567', '1234567', '12', '12'],
    ['1 234,5', 1234.5, '1\u202f000', 1000],
    ["1'234.5", 1234.5, '1’000', 1000],
    ['12,34,567.5', 1234567.5, '.5', 0.5],
    ['(7.25)', -7.25, '−3', -3],
    ['7,25-', -7.25, '+1,5', 1.5],
    [' 5 ', '5', 'N/A', null],
    ['31/01/2024', '2024-01-31', '03/04/2025', '2025-04-03'],
    ['1/31/2024', '2024-01-31', '03/04/2025', '2025-03-04'],
    ['31.01.2024', '2024-01-31', '-', null],
    ['2024/1/31', '2024-01-31', '2024-02-01', '2024-02-01'],
    ['31 Jan 2024', '2024-01-31', 'Monday, September 1st, 2025', '2025-09-01'],
    ['14-MAR-25', '2025-03-14', '1-Aug-99', '1999-08-01'],
    ['12/31/24', '2024-12-31', '1/2/25', '2025-01-02'],
    ['1/31/2024 12:05 AM', '2024-01-31 00:05:00', '1/2/2024 1:05:09.5 pm', '2024-01-02 13:05:09.5'],
    [
      '2024-02-29T10:00:00+02:00',
      '2024-02-29 08:00:00+00',
      '2024-02-29 23:00 -0330',
      '2024-03-01 02:30:00+00',
    ],
    [
      '2024-02-29T10:00:00Z',
      '2024-02-29 10:00:00+00',
      '2017-03-15 00:00:00 +0000 UTC',
      '2017-03-15 00:00:00+00',
    ],
  ];
  const { columns } = await readColumns(cases.map(([a, , b]) => [a, b]));
  expect(columns).toEqual(cases.map(([, a, , b]) => [a, b]));
});

test('what is ambiguous stays text, with the column, a line, the value and the option', async () => {
  const cases = [
    [['01/01/2025', '03/04/2025'], 3, 'date_order'],
    [['10-25-12', '11-01-02'], 2, 'date_order'],
    [['13/04/2025', '04/13/2025'], 3, 'text_columns'],
    [['12', '1.234'], 3, 'decimal'],
    [['1,234', '5,000'], 2, 'decimal'],
    [['1,5', '1.5'], 3, 'text_columns'],
    [['1', '2', 'about 3'], 4, 'text_columns'],
  ];
  const quiet = [
    ['NA', 'DE'],
    ['192.168.100.200', '172.116.100.101'],
    ['01067', '10115'],
    ['NA', 'NA'],
  ];
  const all = [...cases.map(([cells]) => cells), ...quiet];
  const { columns, warnings } = await readColumns(all);
  expect(columns).toEqual(all);
  expect(warnings).toEqual(
    cases.map(([cells, line, option], at) => ({
      file: `inbox/shop/${at + 10}.csv`,
      line,
      message: expect.stringContaining(`"c${at}" has "${cells[line - 2]}"`),
      hint: expect.stringContaining(`files.${String(option)}`),
    })),
  );
});

test('options settle what is ambiguous', async () => {
  const { columns } = await readColumns([['03/04/25'], ['1.234'], ['1,234'], ['10-11-12'], [' 1 ']], {
    date_order: 'dmy',
    decimal: ',',
    text_columns: ['C3', 'c4'],
  });
  expect(columns).toEqual([['2025-04-03'], ['1234'], [1.234], ['10-11-12'], [' 1 ']]);
});

test("a file's other columns settle a column, and other files do not", async () => {
  const { rows, warnings } = await loadFiles({
    'a.csv': `n;m\n${'2.5;1.5\n'.repeat(1200)}`,
    'b.csv': 'n;m\n1.234;0.5\n',
    'c.csv': 'n;m\n1.234;0,5\n',
    'd.csv': 'n;m\n1.234;1\n',
  });
  expect(rows.slice(1200).map(({ n }) => n)).toEqual([1.234, 1234]);
  expect(warnings).toMatchObject([
    { file: 'inbox/shop/d.csv', message: expect.stringContaining('Not loaded') },
  ]);
});

test('a typed column holds back an ambiguous file, and says when it becomes text', async () => {
  const { load, drop, config } = await tempInbox({ 'a.csv': 'day,n\n31/01/2025,1\n' }, { files: {} });
  await load();
  drop({ 'b.csv': 'day,n\n\n03/04/2025,2\n' });
  const held = await load();
  expect(held.loaded).toBeUndefined();
  expect(held.warnings).toMatchObject([{ line: 3, hint: expect.stringContaining('files.date_order') }]);
  config.files.date_order = 'dmy';
  expect((await load()).values).toEqual([{ day: '2025-04-03', n: '2' }]);
  drop({ 'c.csv': 'n,day\n3,soon\n' });
  expect((await load()).warnings).toMatchObject([
    { message: expect.stringContaining('was DATE and is now text') },
  ]);
});

test('stored text takes its type once an option or a first value gives it one', async () => {
  const { run, rows, write } = await openWorkspace({
    'pipelines/shop/pipeline.yml': 'sources: { sales: {} }',
    'inbox/shop/a.csv': 'day;n;later;zip\n03/04/2025;1.234;;01067\n',
  });
  expect(stepOf(await run(), 'bronze.sales').warnings).toHaveLength(2);
  write({
    'pipelines/shop/pipeline.yml': "sources: { sales: { files: { date_order: mdy, decimal: ',' } } }",
  });
  expect(stepOf(await run(), 'bronze.sales').status).toBe('built');
  expect(stepOf(await run(), 'bronze.sales').status).toBe('unchanged');
  write({ 'inbox/shop/b.csv': 'zip;later;day;n\n10115;2,5;05/04/2025;7\n' });
  await run();
  expect(
    await rows('SELECT day, n, later, zip, _source_file AS file FROM bronze.sales ORDER BY day'),
  ).toEqual([
    { day: '2025-03-04', n: 1234, later: null, zip: '01067', file: 'a.csv' },
    { day: '2025-05-04', n: 7, later: 2.5, zip: '10115', file: 'b.csv' },
  ]);
});
