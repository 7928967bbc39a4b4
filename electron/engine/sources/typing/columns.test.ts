import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadFiles, tempInbox } from '#support/source-inbox';
import { literal } from '../../compute/sql.ts';

test.each([
  ['a.csv', 'zip,amount\n', '10115,5\n', '01067,19.99\n', [{ zip: '01067', amount: 19.99 }]],
  ['a.csv', 'id,ver\n', '1,2.5\n', '2,2.5.1\n', [{ id: '2', ver: '2.5.1' }]],
  ['a.csv', 'n\n', '0.5\n', '9007199254740993\n', [{ n: '9007199254740993' }]],
  ['a.jsonl', '', '{"n":0.5}\n', '{"n":9007199254740993}\n', [{ n: '9007199254740993' }]],
  [
    'a.jsonl',
    '',
    '{"a.b":null,"c":[]}\n',
    '{"a_b":null,"c":[]}\n{"a.b":1,"c":[true]}\n',
    [{ a_b: null }, { 'a.b': '1', c: [true] }],
  ],
  ['a.jsonl', '', '{"id":1}\n', '{"id":2,"coupon":"X"}\n', [{ id: '2', coupon: 'X' }]],
  ['a.jsonl', '', '{"qty":3}\n', '{"qty":2.6}\n', [{ qty: 2.6 }]],
  ['a.jsonl', '', '{"qty":3}\n', '{"qty":2.6}\n{"qty":true}\n', [{ qty: '2.6' }, { qty: 'true' }]],
])('%s: after %j and 30,000 of %j, %j survives', async (name, header, usual, late, expected) => {
  const { load, session } = await tempInbox({ [name]: header + usual.repeat(30_000) + late });
  const { loaded } = await load({}, { fetch: false });
  expect(loaded.rows).toBe(30_000 + expected.length);
  expect(await session.rows(`FROM (${loaded.select}) WHERE _source_row > 30000`)).toMatchObject(expected);
});

test('a CSV column gets a type only if every value survives it', async () => {
  const cases = [
    ['1', ' -2 ', 'BIGINT'],
    ['9007199254740993', '', 'BIGINT'],
    ['1', '1.5e-07', 'DOUBLE'],
    ['0.30000000000000004', '0.10000000000000001', 'DOUBLE'],
    ['TRUE', 'false', 'BOOLEAN'],
    ['2024-02-29', '', 'DATE'],
    ['2024-02-29 10:00:00.123456', '2024-02-29T10:00', 'TIMESTAMP'],
    ['2024-02-29', '2024-02-29 10:00:00', 'TIMESTAMP'],
    ...[
      ['9007199254740993', '0.5'],
      ['9223372036854775808', '1'],
      ['12345678901234567.89', '1'],
      ['1.0e999', '1'],
      ['+4930123', '1'],
      ['12E3', '1'],
      ['true', '1'],
      ['10-11-12', '11-01-02'],
      ['03/04/2025', '05/04/2025'],
      ['2023-02-29', '2024-02-29'],
      ['2024-02-29 10:00:00.123456789', ''],
      ['2024-02-29T10:00:00+02:00', '2024-02-29T10:00:00'],
      ['', ''],
    ].map((pair) => [...pair, 'VARCHAR']),
  ];
  const line = (pick) => `${cases.map(pick).join()}\n`;
  const { types, values } = await loadFiles({
    'a.csv': line((_, n) => `c${n}`) + line(([a]) => a) + line(([, b]) => b),
  });
  expect(Object.values(types)).toEqual(cases.map(([, , type]) => type));
  expect(Object.values(values[0]).slice(8)).toEqual(cases.slice(8).map(([first]) => first || null));
  expect(values[0].c1).toBe('9007199254740993');
});

test('JSON keeps its nesting, its strings and its long numbers', async () => {
  const { types, values } = await loadFiles({
    'a.jsonl': `{"day":"2024-01-01","at":{},"tags":[],"id":9007199254740993,"cash":12345678901234567.89,"mix":[9007199254740993,0.5],"any":{"a":1},"none":{}}
      {"day":"{} ,12345678901234567.89","at":{"zip":"01067"},"tags":[{"k":1},{"v":2.5}],"id":-1,"cash":1,"any":3}`,
  });
  expect(types).toEqual({
    day: 'VARCHAR',
    at: 'STRUCT("zip" VARCHAR)',
    tags: 'STRUCT("k" BIGINT, "v" DOUBLE)[]',
    id: 'BIGINT',
    cash: 'VARCHAR',
    mix: 'VARCHAR[]',
    any: 'VARCHAR',
    none: 'VARCHAR',
  });
  expect(values).toMatchObject([
    {
      id: '9007199254740993',
      cash: '12345678901234567.89',
      mix: ['9007199254740993', '0.5'],
      any: '{"a":1}',
      none: '{}',
    },
    {
      day: '{} ,12345678901234567.89',
      at: { zip: '01067' },
      tags: [
        { k: '1', v: null },
        { k: null, v: 2.5 },
      ],
      any: '3',
    },
  ]);
});

test('awkward keys each keep their value', async () => {
  const { values } = await loadFiles({
    'a.jsonl': `{"a":1,"A":2,"":3,"_source_row":4,"file":5,"x'\\"/y":[{"k":6,"K":7}],"Name":"n","__proto__":8}\n{"name":"m"}\n`,
  });
  expect(values).toMatchObject([
    {
      a: '1',
      A_2: '2',
      column_3: '3',
      _source_row_2: '4',
      file: '5',
      'x\'"/y': [{ k: '6', K_2: '7' }],
      Name: 'n',
    },
    { Name: 'm' },
  ]);
});

test('later files agree with the table, or widen it', async () => {
  const { load, drop } = await tempInbox({
    'a.json': '{"zip":"01067","price":9,"rate":0.5,"note":1,"at":{"x":1}}',
  });
  await load();
  drop({ 'b.csv': 'ZIP,price,rate,note\n1.50,9.75,2,\n', 'c.json': '{"at":{"X":2,"y":true},"note":null}' });
  const { types, values } = await load();
  expect(types).toEqual({
    zip: 'VARCHAR',
    price: 'DOUBLE',
    rate: 'DOUBLE',
    note: 'BIGINT',
    at: 'STRUCT("x" BIGINT, "y" BOOLEAN)',
  });
  expect(values).toMatchObject([{ zip: '1.50', price: 9.75, rate: 2 }, { at: { x: '2', y: true } }]);
});

test('Parquet keeps its types, and widens beside other formats', async () => {
  const { load, session, inbox } = await tempInbox({
    'b.json': '{"id":0.5,"n":0.5,"at":{"y":1},"tags":"none"}',
  });
  await session.run(`COPY (SELECT 9007199254740993 AS id, 2::BIGINT AS n, {x: [1]} AS "at", ['a'] AS tags, 1.25 AS cash)
    TO ${literal(join(inbox, 'a.parquet'))}`);
  const { types, values } = await load();
  expect(types).toMatchObject({ id: 'VARCHAR', n: 'DOUBLE', cash: 'DECIMAL(3,2)' });
  expect(values).toEqual([
    { id: '9007199254740993', n: 2, at: { x: [1], y: null }, tags: '["a"]', cash: '1.25' },
    { id: '0.5', n: 0.5, at: { x: null, y: '1' }, tags: 'none', cash: null },
  ]);
});

test('a later file with only N/A in a column warns if that becomes null, and not if it stays', async () => {
  const { load, drop } = await tempInbox({ 'a.csv': 'id,price,note\n1,2.5,x\n' });
  await load();
  drop({ 'b.csv': 'id,price,note,extra\n2,N/A,N/A,N/A\n' });
  expect(await load()).toMatchObject({
    values: [{ price: null, note: 'N/A', extra: 'N/A' }],
    warnings: [{ message: 'b.csv: Column "price" has "N/A", which is read as null.' }],
  });
});
