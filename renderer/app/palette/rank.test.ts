import { expect, test } from 'vitest';
import { rank } from './rank.ts';

const groups = [
  { heading: 'Actions', entries: [{ title: 'Run every pipeline' }] },
  { heading: 'Tables', entries: [{ title: 'gold.daily_revenue' }] },
];

test('a title that holds the search comes before one that only has its letters', () => {
  expect(rank(groups, 'rev', 5).map(({ heading }) => heading)).toEqual(['Tables', 'Actions']);
});
