import { expect, test } from 'vitest';
import { openWorkspace, statuses } from '#support/workspace';
import { rerunRequest } from '../run/rerun.ts';
import { listRuns, RunLog } from '../run/record/run-log.ts';
import { backfill, datesOf } from './backfill.ts';

const gold = (name: string) => `pipelines/p/models/gold/${name}.sql`;
const DAYS = "{{ config(materialized='incremental') }} select '{{ run_date }}' as day";

test('a backfill runs each date in order, and refreshes only on the first', async () => {
  const { lakehouse, run, rows } = await openWorkspace({ [gold('days')]: DAYS });
  await run({ date: '2020-01-01' });
  await backfill(lakehouse, { from: '2024-02-28', to: '2024-03-01', fullRefresh: true });
  expect(await rows('select list(day order by day) as days from gold.days')).toEqual([
    { days: ['2024-02-28', '2024-02-29', '2024-03-01'] },
  ]);
});

test.each([
  ['2024-01-02', '2024-01-01', /before it starts/],
  ['2023-02-29', '2024-01-01', /not a date/],
  ['0202-01-01', '2024-01-01', /at most/],
])('%s to %s is refused', (from, to, message) => expect(() => datesOf({ from, to })).toThrow(message));

test('a backfill stops at a failure, and a rerun finishes that date with the same params', async () => {
  const checked = (failing: string) =>
    `select if('{{ run_date }}' = '${failing}', error('bad day'), {{ var('n') }}) as n, '{{ run_date }}' as day`;
  const { lakehouse, run, rows, write } = await openWorkspace({
    'pipelines/p/pipeline.yml': 'params: { n: 1 }',
    [gold('days')]: DAYS,
    [gold('checked')]: checked('2024-01-02'),
    [gold('after')]: "from {{ ref('checked') }}",
  });
  const runs = await backfill(lakehouse, { from: '2024-01-01', to: '2024-01-05', params: { n: '5' } });
  expect(runs.map(({ status }) => status)).toEqual(['success', 'failed']);

  write({ [gold('checked')]: checked('never') });
  const rerun = await run(rerunRequest(runs[1]));
  expect(statuses(rerun)).toEqual({ 'gold.checked': 'built', 'gold.after': 'built' });
  expect(await rows('from gold.after')).toEqual([{ n: 5, day: '2024-01-02' }]);
  expect(() => rerunRequest(rerun)).toThrow(/succeeded/);
});

test("history keeps each pipeline's newest runs", async () => {
  const { root, run } = await openWorkspace({ [gold('days')]: DAYS });
  const record = await run();
  let log;
  for (const [label, day] of [
    ['rare', 1],
    ['q', 2],
    ['q', 3],
    ['q', 4],
  ]) {
    log = await RunLog.create(root, label, new Date(Date.UTC(2020, 0, day)));
    await log.save({ ...record, id: log.id });
  }
  await log.prune(2);
  expect((await listRuns(root)).map(({ id }) => id).toSorted()).toEqual([
    record.id,
    'q-20200103-000000',
    'q-20200104-000000',
    'rare-20200101-000000',
  ]);
});
