import { onTestFinished } from 'vitest';
import { planWorkspace } from '../../electron/engine/plan/plan.ts';
import { streamQuery } from '../../electron/engine/query/stream-query.ts';
import { jsonText } from '../../electron/engine/query/text-formats.ts';
import type { RunRequest } from '../../electron/engine/run/prepare.ts';
import type { RunRecord } from '../../electron/engine/run/record/run-record.ts';
import { runPipelines, type RunOptions } from '../../electron/engine/run/run.ts';
import { openLakehouse } from '../../electron/engine/workspace/lakehouse.ts';
import { loadWorkspace } from '../../electron/engine/workspace/workspace.ts';
import { tempDirectory } from './fixtures.ts';
import { writeFiles } from './temp.ts';

type Files = Record<string, string | Uint8Array>;

export function tempWorkspace(files: Files = {}) {
  return tempDirectory({ 'tarn.yml': 'version: 1\n', ...files });
}

export async function planOf(files: Files, options?: Parameters<typeof planWorkspace>[1]) {
  return planWorkspace(await loadWorkspace(tempWorkspace(files)), options);
}

/** A workspace opened in this process, closed when the current test ends. */
export function openWorkspace(files: Files = {}) {
  return openFolder(tempWorkspace(files));
}

export async function openFolder(root: string) {
  const lakehouse = await openLakehouse(root);
  onTestFinished(() => lakehouse.close());
  return {
    root,
    lakehouse,
    write: (more: Files) => writeFiles(root, more),
    run: (request: RunRequest = {}, options?: RunOptions) => runPipelines(lakehouse, request, options),
    rows: (sql: string) =>
      streamQuery(lakehouse, sql, async (result) => {
        let text = '';
        for await (const piece of jsonText(result)) text += piece;
        return JSON.parse(text);
      }),
  };
}

export function statuses(run: RunRecord) {
  return Object.fromEntries(run.steps.map((step) => [step.name, step.status]));
}

export function stepOf(run: RunRecord, name: string) {
  const step = run.steps.find((candidate) => candidate.name === name);
  if (!step) throw new Error(`The run has no step ${name}.`);
  return step;
}
