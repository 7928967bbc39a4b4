import { QueryClient, QueryObserver } from '@tanstack/react-query';
import { expect, onTestFinished, test } from 'vitest';
import { askAgain } from './ask-again.ts';

/** A screen whose calls read `engine.rows` as they start, and answer once `engine.delay` is over. */
function screen(client, queryKey, engine) {
  async function queryFn() {
    const { rows, delay } = engine;
    engine.calls++;
    await delay;
    return rows;
  }
  const observer = new QueryObserver(client, { queryKey, queryFn });
  onTestFinished(observer.subscribe(() => undefined));
  return () => observer.getCurrentResult().data;
}

test.each([
  ['its method', ['tables/list']],
  ['everything', undefined],
])('a change during a first call is shown after asking again for %s', async (_, key) => {
  const client = new QueryClient();
  let answer;
  const engine = { rows: 1, calls: 0, delay: new Promise((resolve) => (answer = resolve)) };
  const shown = screen(client, ['tables/list', {}], engine);

  engine.rows = 2;
  const asked = askAgain(client, key);
  answer();
  await asked;

  expect(shown()).toBe(2);
});

test('a call that has answered is repeated once, and other methods not at all', async () => {
  const client = new QueryClient();
  const [tables, runs] = [0, 1].map(() => ({ rows: 1, calls: 0 }));
  const shown = [screen(client, ['tables/list', {}], tables), screen(client, ['runs/list', {}], runs)];
  await expect.poll(() => shown.map((read) => read())).toEqual([1, 1]);

  await askAgain(client, ['tables/list']);

  expect([tables.calls, runs.calls]).toEqual([2, 1]);
});
