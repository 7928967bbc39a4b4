import { expect, test } from 'vitest';
import { mergeRuns } from './merge-runs.ts';

const step = (status) => ({ name: 'gold.x', status });
const run = (status, stepStatus, id = 'a', startedAt = '2025-01-01') => ({
  id,
  status,
  startedAt,
  steps: [step(stepStatus)],
});

test('steps heard after a reload update the logged run', () => {
  const live = { a: { steps: { 'gold.x': step('built') } } };
  expect(mergeRuns([run('running', 'waiting')], live)).toEqual([run('running', 'built')]);
  expect(mergeRuns([], live)).toEqual([]);
});

test('a finished run wins, whether the log or the event says so', () => {
  const [going, done] = [run('running', 'running'), run('success', 'built')];
  expect(mergeRuns([going], { a: { run: done, steps: {} } })).toEqual([done]);
  expect(mergeRuns([done], { a: { run: going, steps: { 'gold.x': step('running') } } })).toEqual([done]);
});

test('a run that the log does not have yet comes first', () => {
  const [old, recent] = [run('success', 'built'), run('running', 'waiting', 'b', '2025-01-02')];
  expect(mergeRuns([old], { b: { run: recent, steps: {} } })).toEqual([recent, old]);
});
