import { expect, onTestFinished, test } from 'vitest';
import { FakeClock } from '#support/clock';
import { tempDirectory } from '#support/fixtures';
import { listRuns } from '../../../electron/engine/run/record/run-log.ts';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { Scheduler } from '../../../electron/engine/schedule/scheduler.ts';
import { switchSchedules } from '../../../electron/engine/schedule/schedules.ts';
import { Switches } from '../../../electron/engine/schedule/switches.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { jsonLines, reading, weatherWorkspace } from './workspace.ts';

const workspace = weatherWorkspace();

test('the schedules ingest at 18:00 and transform at 19:00, and their date leaves Q4 whole', async () => {
  const { root } = workspace;
  await workspace.init();
  workspace.drop({
    'hours.jsonl': jsonLines(['01', '02'].map((day) => reading('Lima', `2024-06-${day}T12:00`))),
  });
  const lakehouse = await openLakehouse(root);
  onTestFinished(() => lakehouse.close());
  const clock = new FakeClock('2024-06-02T17:00Z');
  const switches = new Switches(root, tempDirectory());
  await switchSchedules(root, switches, { pipeline: 'weather', on: true }, clock.now());
  const execute = (request) => runPipelines(lakehouse, request, { unattended: true });
  const scheduler = new Scheduler({
    lakehouse,
    switches,
    clock,
    execute,
    warn: ({ message }) => expect.fail(message),
  });

  for (const [time, layers] of [
    ['18:00', ['bronze']],
    ['19:00', ['gold', 'silver', 'staging']],
  ]) {
    clock.set(`2024-06-02T${String(time)}Z`);
    await scheduler.tick();
    await scheduler.settled();
    const [run] = await listRuns(root, 1);
    expect(run).toMatchObject({ status: 'success', date: '2024-06-02' });
    expect(new Set(run.steps.map(({ name }) => name.split('.')[0]))).toEqual(new Set(layers));
  }
  const { days } = await workspace.read({
    days: 'select date from gold.q4_today_vs_last_year order by date',
  });
  expect(days).toEqual([{ date: '2024-06-01' }, { date: '2024-06-02' }]);
});
