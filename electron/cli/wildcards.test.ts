import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { expandWildcards } from './wildcards.ts';

test.each([
  ['*.csv', ['a (1).csv', 'an\u0303o.CSV', 'b[2].csv']],
  ['a (?).*', ['a (1).csv']],
  ['b[2]*', ['b[2].csv']],
  ['a\u00f1o.*', ['an\u0303o.CSV']],
  ['*.json', ['*.json']],
])('%s', async (pattern, names) => {
  const files = ['a (1).csv', 'an\u0303o.CSV', 'b[2].csv', 'b2.txt', '.hidden.csv', 'folder.csv/inner.csv'];
  const folder = tempDirectory(Object.fromEntries(files.map((name) => [name, ''])));
  expect((await expandWildcards([join(folder, pattern)])).map((path) => basename(path))).toEqual(names);
});
