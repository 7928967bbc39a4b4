// The entry point of the worker thread. scripts/build-worker.js bundles it.
import { parentPort } from 'node:worker_threads';
import { type Failure, systemCode, toFailure } from '../../../errors.ts';
import type { Limits } from './limits.ts';
import { type CopyInput, TASKS } from './tasks.ts';
import { readWorkbook } from './workbook.ts';

export type Task = { path: string } & (
  { name: 'top' } | ({ name: Exclude<keyof typeof TASKS, 'top'> } & CopyInput)
);

export type Result<Name extends Task['name']> = ReturnType<(typeof TASKS)[Name]>;

export type Reply = { result: unknown } | { failure: Failure; systemCode?: string };

async function perform(task: Task, limits: Limits): Promise<Reply> {
  try {
    const sheets = await readWorkbook(task.path, task.name === 'top' ? 'top' : 'all', limits);
    return { result: task.name === 'top' ? TASKS.top(sheets) : TASKS[task.name](sheets, task) };
  } catch (error) {
    return { failure: toFailure(error), systemCode: systemCode(error) };
  }
}

parentPort?.on('message', ({ task, limits }: { task: Task; limits: Limits }) => {
  void perform(task, limits).then((reply) => parentPort?.postMessage(reply));
});
