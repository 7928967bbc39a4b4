import { z } from 'zod';
import { formatProblem, TarnError, type Problem } from '../errors.ts';
import { planWorkspace, type Plan } from '../plan/plan.ts';
import type { Step } from '../plan/step.ts';
import { suggest } from '../suggest.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { resolveParams } from '../workspace/params.ts';
import { choosePipelines, loadWorkspace, type Workspace } from '../workspace/workspace.ts';

export interface RunRequest {
  /** Every pipeline when absent. */
  pipeline?: string;
  params?: Record<string, unknown>;
  date?: string;
  fullRefresh?: boolean;
}

export interface Prepared {
  workspace: Workspace;
  /** The pipelines asked for, then any that lend them steps. */
  pipelines: string[];
  steps: Step[];
}

/** Reads the workspace afresh and picks the steps for a request, or says why it cannot run. */
export async function prepareRun(lakehouse: Lakehouse, request: RunRequest): Promise<Prepared> {
  const { params = {}, date } = request;
  if (date !== undefined && !z.iso.date().safeParse(date).success) {
    throw new TarnError('usage', `"${date}" is not a date.`, { hint: 'Write it as 2025-08-01.' });
  }
  const workspace = await loadWorkspace(lakehouse.root);
  const chosen = choosePipelines(workspace, request.pipeline);
  for (const pipeline of chosen) resolveParams(pipeline.params, params);
  const plan = planWorkspace(workspace, { params, date });

  const steps = await withUnbuiltNeeds(lakehouse, plan, new Set(chosen.map(({ name }) => name)));
  const pipelines = [...new Set([...chosen.map(({ name }) => name), ...steps.map((step) => step.pipeline)])];
  refuseProblems([...new Set(pipelines.flatMap((name) => plan.pipelines[name]?.problems ?? []))]);

  const known = chosen.flatMap(({ name, params: declared }) => [
    ...declared.map((param) => param.name),
    ...(plan.pipelines[name]?.paramsRead ?? []),
  ]);
  const unknown = Object.keys(params).find((name) => !known.includes(name));
  if (unknown)
    throw new TarnError('usage', `There is no param "${unknown}".`, { hint: suggest(unknown, known) });
  return { workspace, pipelines, steps };
}

/** Another pipeline's tables are read as published, but one that was never built is built first. */
async function withUnbuiltNeeds(
  { lake }: Lakehouse,
  plan: Plan,
  pipelines: ReadonlySet<string>,
): Promise<Step[]> {
  const byName = new Map(plan.steps.map((step) => [step.name, step]));
  const chosen = new Set(plan.steps.filter((step) => pipelines.has(step.pipeline)));
  for (const step of chosen) {
    for (const needed of step.needs.flatMap((name) => byName.get(name) ?? [])) {
      if (!chosen.has(needed) && !(await lake.table(needed.name).latest())) chosen.add(needed);
    }
  }
  return plan.steps.filter((step) => chosen.has(step));
}

function refuseProblems([first, ...others]: Problem[]): void {
  if (!first) return;
  const { message, hint, ...place } = first;
  const rest = others.map(formatProblem);
  throw new TarnError('invalid', message, {
    ...place,
    hint: [hint ?? '', ...rest].join('\n').trim() || undefined,
  });
}
