import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../compute/database.ts';
import { inlineParameters } from './parameters.ts';
import { readable } from './query.ts';
import { previewChart } from './tile-preview.ts';

let database;
beforeAll(async () => {
  database = await Database.open({});
});
afterAll(() => database.close());

const preview = (sql, chart) =>
  database.withSession((session) => previewChart(readable(session, sql), { chart }));
const day = "date '2024-01-01' + i::int as day";
const candles = `select ${day}, i as open, i + 5 as high, i - 5 as low, i + 1 as close, 2 as volume`;

test.each([
  ['select 42 as n', { type: 'kpi', value: 'n' }],
  ['select 1 as a, 2 as b', { type: 'table' }],
  ['select [i] as list from range(3) t(i)', { type: 'table' }],
  ['select i from range(0) t(i)', { type: 'table' }],
  [`select i as order_id, ${day}, i as n from range(9) t(i)`, { type: 'line', x: 'day', y: 'n' }],
  [
    `select ${day}, s, i as n from range(9) t(i), unnest(['a', null]) u(s)`,
    { type: 'line', x: 'day', y: 'n', series: 's' },
  ],
  [
    "select 'c' || i as c, i as a, i + 1 as b, i * 999 as far from range(3) t(i)",
    { type: 'bar', x: 'c', y: ['a', 'b'] },
  ],
  [
    "select 'c' || i % 9 as c, i / 2 as v from range(30) t(i)",
    { type: 'bar', x: 'c', horizontal: true, y: 'v', aggregate: 'avg' },
  ],
  [
    "select 'r' || i % 2 as rows from range(9) t(i)",
    { type: 'bar', x: 'rows', y: 'rows_', aggregate: 'count' },
  ],
  [
    "select 'a' || i // 10 as a, 'b' || i % 10 as b, i from range(100) t(i)",
    { type: 'heatmap', x: 'a', y: 'b', value: 'i' },
  ],
  ['select sin(i) as a, cos(i) as b from range(9) t(i)', { type: 'scatter', x: 'a', y: 'b' }],
  [
    `${candles} from range(9) t(i)`,
    {
      type: 'candlestick',
      x: 'day',
      open: 'open',
      high: 'high',
      low: 'low',
      close: 'close',
      volume: 'volume',
    },
  ],
])('suggests a chart that fits: %s', async (sql, expected) => {
  const { chart, status } = await preview(sql);
  expect([status, chart]).toEqual(['ready', expected]);
});

test('rows are combined in SQL, exactly, and the chart says how', async () => {
  const { spec, result } = await preview(
    `select if(i < 10, 'few', 'many') as "a ""b", 0.1 as tile from range(100000) t(i)`,
  );
  expect(result.rows).toEqual([
    ['many', '9999.0'],
    ['few', '1.0'],
  ]);
  expect(spec.y[0].label).toBe('Sum of tile');
});

test('a histogram keeps its empty steps, and a value on an edge starts its step', async () => {
  const chart = { type: 'bar', x: 'v', y: 'n', aggregate: 'count', bin: 0.1 };
  const { result } = await preview(
    "from unnest([0.1, 0.15, 0.3, 'nan'::double, null]::double[]) t(v)",
    chart,
  );
  expect(result.rows).toEqual([
    ['0.1', '2'],
    ['0.2', '0'],
    ['0.3', '1'],
  ]);
});

test('many candles merge into fewer that keep the open, high, low, close and volume', async () => {
  const { result } = await preview(`${candles} from range(900) t(i) order by i desc`);
  const second = Object.fromEntries(result.columns.map(({ name }, index) => [name, result.rows[1][index]]));
  expect(second).toEqual({ day: '2024-01-04', open: '3', high: '10', low: '-2', close: '6', volume: '6' });
  expect([result.rows.length, result.reduced]).toEqual([300, { method: 'merged', totalRows: 900 }]);
});

test.each([
  [{ type: 'line', x: 'a', y: 'c' }, /no column "c"/],
  [{ type: 'bar', x: 'a', y: 'b', y_axis: { scale: 'log' } }, /start from zero/],
  [{ type: 'line', x: 'a', y: { column: 'b', axis: 'right' } }, /left axis/],
])('a chart that does not fit is explained, and the columns still come: %j', async (chart, message) => {
  const { problem, columns } = await preview('select 1 as a, 2 as b', chart);
  expect(problem.message).toMatch(message);
  expect(columns.map(({ name }) => name)).toEqual(['a', 'b']);
});

test('filter values that are written into SQL stay values', async () => {
  const note = "'); drop table t; -- $ns";
  const parameters = { note: { type: 'VARCHAR', value: note }, ns: { type: 'INTEGER[]', value: ['1', '2'] } };
  const { result } = await preview(inlineParameters("select $note, 2 in $ns, '$ns'", parameters), {
    type: 'table',
  });
  expect(result.rows).toEqual([[note, 'true', '$ns']]);
});
