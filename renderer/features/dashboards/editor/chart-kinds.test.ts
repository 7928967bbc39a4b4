import { expect, test } from 'vitest';
import { chartSchema } from '../../../../electron/engine/workspace/dashboard/chart.ts';
import { KINDS, withKind } from './chart-kinds.ts';

const columns = [
  { name: 'day', kind: 'date' },
  { name: 'shop', kind: 'text' },
  ...['close', 'low', 'high', 'open'].map((name) => ({ name, kind: 'number' })),
];

test.each([
  { type: 'line', x: 'day', y: ['open', { column: 'low', axis: 'right' }], y_axis: { scale: 'log' } },
  { type: 'bar', x: 'day', y: 'low', series: 'shop', stacked: true, aggregate: 'sum' },
  { type: 'bar', x: 'low', y: 'rows', aggregate: 'count', bin: 5 },
  { type: 'table' },
])('every change of kind gives a valid chart: %j', (chart) => {
  for (const first of Object.keys(KINDS)) {
    for (const second of Object.keys(KINDS)) {
      const changed = withKind(withKind(chart, first, columns), second, columns);
      expect(chartSchema.safeParse(changed).error?.issues, `${first}, then ${second}`).toBeUndefined();
    }
  }
});

test('a new kind keeps the columns and their units, and finds prices by name', () => {
  const chart = { type: 'line', x: 'day', y: { column: 'low', unit: 'kg' }, series: 'shop' };
  expect(withKind(chart, 'heatmap', columns)).toEqual({
    type: 'heatmap',
    x: 'day',
    y: 'shop',
    value: chart.y,
  });
  expect(withKind(chart, 'candlestick', columns)).toMatchObject({
    open: 'open',
    high: 'high',
    low: 'low',
    close: 'close',
  });
});
