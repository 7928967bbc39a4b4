import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { loadWithCodeCache } from './code-cache.ts';

function setUp() {
  const folder = tempDirectory({ 'a-file': '' });
  const cache = join(folder, 'home', 'code-cache');
  const answerOf = (build, cacheFile = cache) => {
    writeFileSync(join(folder, 'bundle.cjs'), `module.exports = { answer: () => '${build}' };`);
    const bundle = loadWithCodeCache(join(folder, 'bundle.cjs'), { build, cacheFile });
    const answer = bundle.exports.answer();
    bundle.keepCodeOf('run');
    return answer;
  };
  return { folder, cache, answerOf };
}

it('writes the cache once, and never runs the code of another build of the same length', () => {
  const { cache, answerOf } = setUp();
  expect(answerOf('one')).toBe('one');
  const { ino } = statSync(cache);
  expect(answerOf('one')).toBe('one');
  expect(statSync(cache).ino).toBe(ino);
  expect(answerOf('two')).toBe('two');
});

it('replaces a damaged cache, and does without one that cannot be written', () => {
  const { folder, cache, answerOf } = setUp();
  answerOf('one');
  const damaged = readFileSync(cache).fill(7, statSync(cache).size - 100);
  writeFileSync(cache, damaged);
  expect(answerOf('one')).toBe('one');
  expect(readFileSync(cache).equals(damaged)).toBe(false);
  expect(answerOf('one', join(folder, 'a-file', 'code-cache'))).toBe('one');
});
