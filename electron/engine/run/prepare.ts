import { z } from 'zod';
import type { Engine } from '../engines.ts';
import { formatProblem, TarnError, type Problem } from '../errors.ts';
import { isSwitchedOff } from '../plan/http-requests.ts';
import { planWorkspace, type Plan } from '../plan/plan.ts';
import { selectSteps } from '../plan/select.ts';
import type { Step } from '../plan/step.ts';
import { suggest } from '../suggest.ts';
import type { TableName } from '../table-name.ts';
import type { Target } from '../workspace/active-target.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { resolveParams } from '../workspace/params.ts';
import { choosePipelines, loadWorkspace, type Workspace } from '../workspace/workspace.ts';
import type { SettledFiles } from './source/inbox-state.ts';
import { isScheduled, type RunTrigger } from './record/run-record.ts';
import type { StreamFeed } from './step-context.ts';

export interface RunRequest {
  /** Every pipeline when absent. */
  pipeline?: string;
  /** Selectors that narrow the run to some steps. */
  select?: string[];
  /** Exactly these steps, of whichever pipeline, instead of a selection. */
  only?: TableName[];
  trigger?: RunTrigger;
  /** When given, no other file of this pipeline's inbox is loaded: it may still be being written. */
  settled?: SettledFiles;
  /** Inbox files to read again if they were loaded with other options than the source now has. */
  reread?: string[];
  /** A source stops after one batch of its topic, whatever is left. */
  oneBatch?: boolean;
  /** For the source that a `stream` trigger names. */
  feed?: StreamFeed;
  params?: Record<string, unknown>;
  date?: string;
  /** Overrides the engines that the workspace's files choose. */
  engine?: Engine;
  fullRefresh?: boolean;
  /** A model may be rebuilt though rows have expired from its inputs. */
  allowHistoryLoss?: boolean;
}

export interface Prepared {
  workspace: Workspace;
  /** The pipelines asked for, then any that lend them steps. */
  pipelines: string[];
  requested: Step[];
  /** Those requested, and the unbuilt steps that they need. */
  steps: Step[];
  /** The sources left out of `steps` because they are switched off. */
  idle: Step[];
  /** What these pipelines hold that the run leaves out. */
  warnings: Problem[];
}

/** Reads the workspace afresh and picks the steps for a request, or says why it cannot run. */
export async function prepareRun(lakehouse: Lakehouse, request: RunRequest): Promise<Prepared> {
  const { params = {}, date, engine } = request;
  if (date !== undefined) requireDate(date);
  const workspace = await loadWorkspace(lakehouse.root);
  const placeOf = ({ lake, storage }: Target) => JSON.stringify([lake, storage.layers, storage.endpoint]);
  if (placeOf(workspace.target) !== placeOf(lakehouse.target)) {
    throw new TarnError('conflict', "The target's lake folder has changed since the workspace was opened.", {
      hint: 'Open the workspace again.',
    });
  }
  const chosen = choosePipelines(workspace, request.pipeline);
  for (const pipeline of chosen) resolveParams(pipeline.params, params);
  const plan = planWorkspace(workspace, { params, date, engine, scheduled: isScheduled(request.trigger) });

  const names = chosen.map(({ name }) => name);
  const problemsOf = (pipelines: string[]) => [
    ...new Set(pipelines.flatMap((name) => plan.pipelines[name]?.problems ?? [])),
  ];
  const own = plan.steps.filter((step) => names.includes(step.pipeline));
  // A selector may name a model that did not compile, and then that is what the user needs to hear.
  const selected = request.select?.length
    ? explaining(problemsOf(names), () => selectSteps(plan.steps, own, request.select ?? []))
    : request.only && explaining(problemsOf(names), () => namedSteps(plan, request.only ?? []));
  const requested = selected ? plan.steps.filter((step) => selected.has(step)) : own;
  const steps = await withUnbuiltNeeds(lakehouse, plan, requested);
  const pipelines = [...new Set([...(selected ? [] : names), ...steps.map((step) => step.pipeline)])];
  refuseProblems(problemsOf(pipelines));

  const known = chosen.flatMap(({ name, params: declared }) => [
    ...declared.map((param) => param.name),
    ...(plan.pipelines[name]?.paramsRead ?? []),
  ]);
  const unknown = Object.keys(params).find((name) => !known.includes(name));
  if (unknown)
    throw new TarnError('usage', `There is no param "${unknown}".`, { hint: suggest(unknown, known) });
  const isIdle = (step: Step) => isSwitchedOff(step) && !feedFor(step, request);
  return {
    workspace,
    pipelines,
    requested,
    steps: steps.filter((step) => !isIdle(step)),
    idle: steps.filter(isIdle),
    warnings: pipelines.flatMap((name) => plan.pipelines[name]?.warnings ?? []),
  };
}

export function feedFor({ name }: Step, { trigger, feed }: RunRequest): StreamFeed | undefined {
  return trigger?.kind === 'stream' && trigger.source === name ? feed : undefined;
}

export function requireDate(date: string): string {
  if (z.iso.date().safeParse(date).success) return date;
  throw new TarnError('usage', `"${date}" is not a date.`, { hint: 'Write it as 2025-08-01.' });
}

function namedSteps(plan: Plan, names: readonly TableName[]): Set<Step> {
  const steps = plan.steps.filter((step) => names.includes(step.name));
  if (steps.length > 0) return new Set(steps);
  throw new TarnError('usage', 'None of the steps to run exists any more.', { hint: 'Start a new run.' });
}

/** Tables outside the request are read as published, but one that was never built is built first. */
async function withUnbuiltNeeds(
  { lake }: Lakehouse,
  plan: Plan,
  requested: readonly Step[],
): Promise<Step[]> {
  const byName = new Map(plan.steps.map((step) => [step.name, step]));
  const chosen = new Set(requested);
  for (const step of chosen) {
    for (const needed of step.needs.flatMap((name) => byName.get(name) ?? [])) {
      if (
        !chosen.has(needed) &&
        !(await lake.isView(needed.name)) &&
        !(await lake.table(needed.name).latest())
      )
        chosen.add(needed);
    }
  }
  return plan.steps.filter((step) => chosen.has(step));
}

function explaining<T>(problems: Problem[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    refuseProblems(problems);
    throw error;
  }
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
