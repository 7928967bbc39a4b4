import type { Engine } from '../engines.ts';
import { toFailure } from '../errors.ts';
import { isSwitchedOff } from '../plan/http-requests.ts';
import { planWorkspace } from '../plan/plan.ts';
import { outputsOf, placementOf, type Step } from '../plan/step.ts';
import { pendingInputs } from '../sources/read-source.ts';
import type { Survey } from '../sources/source.ts';
import { inBatches } from '../storage/batches.ts';
import type { TableName } from '../table-name.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { statePath } from '../workspace/state-directory.ts';
import { choosePipelines, loadWorkspace } from '../workspace/workspace.ts';
import { pinTables } from './bind.ts';
import { decide, followsRebuild } from './model/decide.ts';
import { historyLoss, inputsExpiredSince } from './model/history-loss.ts';
import { admission, inboxOf } from './source/inbox-state.ts';
import { prepareRun, type RunRequest } from './prepare.ts';
import { surveySeed } from './model/seed-step.ts';
import { decideView } from './model/view-step.ts';

export interface Forecast {
  name: TableName;
  action: 'keep' | 'load' | 'update' | 'rebuild';
  reason?: string;
  /** It keeps rows that an earlier SQL built. */
  stale?: boolean;
  /** Given where Spark was asked for. */
  engine?: Engine;
  staysLocal?: string;
}

type Circumstances = RunRequest & Pick<Survey, 'readOnly'>;
type Outlook = Omit<Forecast, 'name'>;

/** What a run would do with each step that compiles, and why. It writes no table. */
export async function forecastRun(lakehouse: Lakehouse, request: RunRequest = {}): Promise<Forecast[]> {
  const workspace = await loadWorkspace(lakehouse.root);
  const names = choosePipelines(workspace, request.pipeline).map(({ name }) => name);
  const { steps } = planWorkspace(workspace, request);
  return forecastSteps(
    lakehouse,
    steps.filter((step) => names.includes(step.pipeline)),
    request,
  );
}

/** The same for exactly the steps that this request would run. It refuses what a run would, and writes nothing at all. */
export async function dryRun(lakehouse: Lakehouse, request: RunRequest): Promise<Forecast[]> {
  const { steps } = await prepareRun(lakehouse, request);
  await refuseHistoryLoss(lakehouse, steps, request);
  return forecastSteps(lakehouse, steps, { ...request, readOnly: true });
}

/** Stops a run before its first step if it would rebuild a table from inputs whose rows have since expired. */
export async function refuseHistoryLoss(
  lakehouse: Lakehouse,
  steps: readonly Step[],
  request: RunRequest,
): Promise<void> {
  if (request.allowHistoryLoss) return;
  const { lake } = lakehouse;
  const exposed = new Map<TableName, TableName[]>();
  await inBatches(steps, async (step) => {
    if (step.kind !== 'model' || step.mayShrink) return;
    // A table that cannot be read is for its step to report, which makes this check again.
    const loses = await lake
      .table(step.name)
      .latest()
      .then(async (current) =>
        current ? inputsExpiredSince(current, await pinTables(lake, step.inputs)) : [],
      )
      .catch(() => []);
    if (loses.length > 0) exposed.set(step.name, loses);
  });
  if (exposed.size === 0) return;
  const models = steps.filter(({ kind }) => kind !== 'source');
  const losses = (await forecastSteps(lakehouse, models, request)).flatMap(({ name, action, reason }) => {
    const loses = exposed.get(name);
    return action === 'rebuild' && loses ? [{ name, reason, loses }] : [];
  });
  if (losses.length > 0) throw historyLoss(losses);
}

async function forecastSteps(
  lakehouse: Lakehouse,
  steps: readonly Step[],
  request: Circumstances,
): Promise<Forecast[]> {
  const due = new Map<TableName, Outlook>();
  const forecasts: Forecast[] = [];
  const surveyed = await inBatches(
    steps.filter((step) => !isSwitchedOff(step)),
    async (step) => ({
      step,
      own: await ownOutlook(lakehouse, step, request).catch((error: unknown): Outlook => ({
        action: 'update',
        reason: toFailure(error).message,
      })),
    }),
  );
  for (const { step, own } of surveyed) {
    const outlook = own.action === 'rebuild' ? own : { ...own, ...inheritedOutlook(step, due) };
    if (outlook.action !== 'keep') for (const table of outputsOf(step)) due.set(table, outlook);
    // A view passes a change on to its readers, and has nothing to do itself.
    const isView = step.kind === 'model' && step.materialized === 'view';
    const { stale, ...shown } = isView ? own : outlook;
    const placement = (step.engine === 'spark' || step.staysLocal) && placementOf(step);
    forecasts.push({ name: step.name, ...shown, ...(stale && { stale }), ...placement });
  }
  return forecasts;
}

/** As things stand, before anything upstream has run. */
async function ownOutlook(
  lakehouse: Lakehouse,
  step: Step,
  { fullRefresh = false, readOnly }: Circumstances,
): Promise<Outlook> {
  const { root, lake } = lakehouse;
  if (step.kind === 'seed') return (await surveySeed(step, lakehouse, fullRefresh)).decision;
  if (step.kind === 'model' && step.materialized === 'view') return decideView(step, lake, fullRefresh);
  const current = await lake.table(step.name).latest();
  if (step.kind === 'model') {
    const inputs = await pinTables(lake, current ? step.inputs : []);
    return decide(step, lake, { current, inputs, fullRefresh });
  }
  if (step.http?.isOn) return { action: 'load', reason: 'it is live, so each run makes its requests' };
  if (step.kafka?.isOn) return { action: 'load', reason: 'each run looks for new messages in its topic' };
  const pending = await pendingInputs(step.config, {
    inbox: inboxOf(lakehouse, step),
    cacheDirectory: statePath(root, 'sources', step.name),
    readOnly,
    admit: admission(lakehouse, step, undefined, { readOnly }),
    marks: current?.marks ?? new Map<string, number>(),
  });
  const [first] = pending;
  if (!first) return current ? { action: 'keep' } : { action: 'load', reason: 'first build' };
  return {
    action: 'load',
    reason: pending.length === 1 ? `${first} is not loaded` : `${pending.length} files are not loaded`,
  };
}

function inheritedOutlook(step: Step, due: ReadonlyMap<TableName, Outlook>): Outlook | undefined {
  if (step.kind !== 'model') return undefined;
  const rebuilt = step.inputs.find(
    (name) => due.get(name)?.action === 'rebuild' && followsRebuild(step, name),
  );
  if (rebuilt) return { action: 'rebuild', reason: `${rebuilt} will be rebuilt` };
  const changing = step.inputs.find((name) => due.has(name));
  return changing && { action: 'update', reason: `${changing} will change` };
}
