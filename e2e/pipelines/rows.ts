import { expect } from 'vitest';

/** The same rows in the same order, in the expected columns, with numbers equal to six decimals. */
export function expectRows(actual, expected) {
  const near = (value) => (typeof value === 'number' ? expect.closeTo(value, 6) : value);
  expect(expected.length).toBeGreaterThan(0);
  expect(actual).toMatchObject(
    expected.map((row) =>
      Object.fromEntries(Object.entries(row).map(([name, value]) => [name, near(value)])),
    ),
  );
}

export function groups(items, keyOf) {
  const found = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!found.has(key)) found.set(key, []);
    found.get(key).push(item);
  }
  return [...found.values()];
}
