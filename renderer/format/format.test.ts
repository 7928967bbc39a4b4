import { expect, test } from 'vitest';
import { groupBySchema } from './layer.ts';
import { formatPlace } from './place.ts';
import { formatBytes, formatCompact, formatCount } from './quantity.ts';
import { formatAgo, formatDuration } from './time.ts';

test('counts are exact, and short only where asked', () => {
  expect([formatCount(1, 'row'), formatCount(0, 'row'), formatCount(1234567)]).toEqual([
    '1 row',
    '0 rows',
    '1,234,567',
  ]);
  expect([9999, 17_544, 999_999].map(formatCompact)).toEqual(['9,999', '17.5K', '1M']);
});

test('rounding carries into the next unit', () => {
  expect([0, 999, 1000, 999_499, 999_500].map(formatBytes)).toEqual([
    '0 B',
    '999 B',
    '1 kB',
    '999 kB',
    '1 MB',
  ]);
  expect([-3, 999.4, 999.5, 59_960, 3_599_600].map(formatDuration)).toEqual([
    '0 ms',
    '999 ms',
    '1.0 s',
    '1 min 0 s',
    '1 h 0 min',
  ]);
});

test('an age becomes a date after a week, and is never in the future', () => {
  const then = new Date(2025, 2, 3, 12).getTime();
  expect([-5, 5, 300, 3000, 20_000].map((minutes) => formatAgo(then, then + minutes * 60_000))).toEqual([
    'just now',
    '5 min ago',
    '5 h ago',
    '2 d ago',
    '3 Mar 2025',
  ]);
});

test('a place gives only the parts that it has', () => {
  const places = [{ file: 'a.sql', line: 2, column: 7 }, { file: 'a.sql', column: 7 }, { line: 2 }, {}];
  expect(places.map(formatPlace)).toEqual(['a.sql:2:7', 'a.sql', 'line 2', '']);
});

test('layers come in the order that data flows, before other schemas', () => {
  const tables = ['staging.a', 'gold.a', 'external.a', 'bronze.a'].map((name) => ({ name }));
  expect(groupBySchema(tables).map((group) => group.schema)).toEqual([
    'bronze',
    'gold',
    'external',
    'staging',
  ]);
});
