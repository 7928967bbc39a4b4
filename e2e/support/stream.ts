import { onTestFinished } from 'vitest';
import type { Problem } from '../../electron/engine/errors.ts';
import { runPipelines } from '../../electron/engine/run/run.ts';
import { Scheduler } from '../../electron/engine/schedule/scheduler.ts';
import { listStreams, switchStreams } from '../../electron/engine/schedule/streams/streams.ts';
import { Switches } from '../../electron/engine/schedule/switches.ts';
import { FakeClock } from './clock.ts';
import { tempDirectory } from './fixtures.ts';
import { openWorkspace } from './workspace.ts';

/** A workspace whose pipeline `p` has one stream, hosted on a clock that moves only in `after`. */
export async function openStream(files: Record<string, string>) {
  const workspace = await openWorkspace(files);
  const { root, lakehouse } = workspace;
  const clock = new FakeClock('2026-03-02T12:00:00Z');
  const switches = new Switches(root, tempDirectory());
  const warnings: Problem[] = [];
  const host = () => {
    const scheduler = new Scheduler({
      lakehouse,
      switches,
      clock,
      execute: (request, signal) => runPipelines(lakehouse, request, { signal, clock, unattended: true }),
      warn: (problem) => warnings.push(problem),
    });
    onTestFinished(() => scheduler.stop());
    return scheduler;
  };
  const first = host();
  return {
    ...workspace,
    clock,
    switches,
    warnings,
    host,
    turn: (on: boolean) => switchStreams(lakehouse, switches, { pipeline: 'p', on }, clock.now()),
    status: async () => (await listStreams(lakehouse, switches, clock.now())).streams[0],
    after: async (seconds: number, schedulers = [first]) => {
      clock.advance(seconds * 1000);
      await Promise.all(schedulers.map((scheduler) => scheduler.tick()));
      await Promise.all(schedulers.map((scheduler) => scheduler.settled()));
    },
  };
}
