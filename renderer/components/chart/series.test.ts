import { expect, test } from 'vitest';
import { formatField, formatNumber, subtract, toTime } from './cells.ts';
import { assignColors } from './colors.ts';
import { logScale, numberScale, timeScale } from './scales.ts';
import { bridgeMissingRows, toPlot } from './series.ts';

const columns = ['x', 's', 'y'].map((name) => ({ name, type: '', kind: 'number' }));
const plot = (rows) =>
  toPlot({ columns, rows }, { x: { column: 'x' }, y: [{ column: 'y' }], series: 's' }, 'by-x');

test('a missing row is bridged, and a NULL stays a gap', () => {
  const { points } = plot([
    ['0', 'a', '0'],
    ['1', 'b', '7'],
    ['4', 'a', '8'],
    ['5', 'b', null],
    ['6', 'b', '9'],
  ]);
  const bridged = bridgeMissingRows(points.map((point) => ({ ...point, position: Number(point.x) })));
  expect(bridged.map(({ values }) => values)).toEqual([
    [0, null],
    [2, 7],
    [8, null],
    [null, null],
    [null, 9],
  ]);
});

test('rows that would hide one another are refused', () => {
  expect(() =>
    plot([
      ['1', 'a', '1'],
      ['1', 'a', '2'],
    ]),
  ).toThrow(/more than one row/);
});

test('a column of years has no separator, and any other has it throughout', () => {
  const shown = (cells, field = {}) => {
    const result = { columns, rows: cells.map((cell) => [cell]) };
    return result.rows.map((row) => formatField(result, row, { column: 'x', ...field }));
  };
  expect(shown(['1999', null, '2024'])).toEqual(['1999', '–', '2024']);
  expect(shown(['1999', '4032'])).toEqual(['1,999', '4,032']);
  expect([shown(['1999'], { decimals: 0 }), shown(['1999'], { unit: 'kg' })]).toEqual([
    ['1,999'],
    ['1,999 kg'],
  ]);
});

test('numbers keep their digits', () => {
  expect(formatNumber('9007199254740993')).toBe('9,007,199,254,740,993');
  expect(formatNumber('2311.81')).toBe('2,311.81');
  expect(formatNumber('12345678901234567.895', 2)).toBe('12,345,678,901,234,567.90');
  expect(['1.50', '1e-30', 'NaN'].map((text) => formatNumber(text))).toEqual(['1.50', '1e-30', 'NaN']);
  expect([subtract('0.1', '0.35'), subtract('9007199254740993', '-2')]).toEqual([
    '-0.25',
    '9007199254740995',
  ]);
});

test('ticks are round, and times fall on UTC boundaries', () => {
  expect(numberScale([-0.07, 0.31], 4, 'round').ticks).toEqual([-0.1, 0, 0.1, 0.2, 0.3, 0.4]);
  expect(numberScale([0, 0], 2, 'round').domain).toEqual([0, 1]);
  const { ticks, format } = timeScale([toTime('2023-11-15'), toTime('2024-08-01T05:00:00Z')], 4, 'date');
  expect(ticks.map(format)).toEqual(['Jan 2024', 'Apr 2024', 'Jul 2024']);
});

test('a series keeps its colour while others come and go', () => {
  const memory = new Map();
  const colors = (names) =>
    assignColors(
      names.map((name) => ({ name })),
      memory,
    );
  const [a, b, c] = colors(['a', 'b', 'c']);
  const [kept, added] = colors(['c', 'd']);
  expect(kept).toBe(c);
  expect([a, b, c]).not.toContain(added);
  expect(new Set(colors(['s', 't', 'u', 'v', 'w', 'x', 'y', 'a'])).size).toBe(8);
});

test('a log scale covers its values with round ticks', () => {
  expect(logScale([3, 40], 6).ticks).toEqual([2, 5, 10, 20, 50]);
  expect(logScale([0.02, 900], 5).ticks).toEqual([0.01, 0.1, 1, 10, 100, 1000]);
  expect(logScale([1, 1e9], 3).ticks).toEqual([1, 1e3, 1e6, 1e9]);
  expect(logScale([5, 5], 3).domain[0]).toBeGreaterThan(0);
});
