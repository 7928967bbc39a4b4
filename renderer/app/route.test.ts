import { expect, test } from 'vitest';
import { href, parseRoute } from './route.ts';

test('any name survives the address', () => {
  const params = ['gold.año', 'a/b #1? 100%'];
  expect(parseRoute(href('lake', ...params))).toEqual({ screen: 'lake', params });
});

test('addresses typed by hand still parse', () => {
  expect(parseRoute('')).toEqual({ screen: '', params: [] });
  expect(parseRoute('#/lake/100%/')).toEqual({ screen: 'lake', params: ['100%'] });
});
