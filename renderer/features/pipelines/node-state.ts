import type { Problem } from '../../../electron/api/contract.ts';
import type { OutlineNode } from '../../../electron/api/handlers/pipelines.ts';
import { useApi } from '../../api/client.ts';
import type { RunStep } from '../../api/types.ts';
import type { Placement } from '../runs/engines.ts';
import { useRuns } from '../runs/live-runs.ts';
import { latestSteps } from './step-state.ts';

export interface NodeState {
  latest?: RunStep;
  /** Where it last ran, or before that, where it would. */
  placement?: Placement;
  /** Rows in the published table, if there is one. */
  rows?: number;
  /** A fault in its file. */
  problem?: Problem;
  /** Why a run would change a table that is already built. */
  stale?: string;
}

export function useNodeState(pipeline: string, isListed: boolean): (node: OutlineNode) => NodeState {
  const latest = latestSteps(useRuns().runs);
  const tables = useApi('tables/list', {}).data;
  const problems = useApi('pipelines/list', {}).data?.problems;
  // Files arrive in the inbox without an event.
  const forecasts = useApi(
    'pipelines/forecast',
    { pipeline },
    { enabled: isListed, refetchInterval: 10_000 },
  ).data;
  return ({ name, file, kind }) => {
    const step = kind === 'ephemeral' ? undefined : latest.get(name);
    const built = kind === 'ephemeral' ? undefined : tables?.find((table) => table.name === name);
    const isInRun = step?.status === 'running' || step?.status === 'waiting';
    const forecast = forecasts?.find((each) => each.name === name);
    const staleness = forecast?.stale ? 'it keeps rows that an earlier SQL built' : forecast?.reason;
    return {
      latest: step,
      placement: step ?? forecast,
      rows: built?.rows ?? undefined,
      problem: problems?.find((problem) => problem.file === file),
      stale: !built || isInRun ? undefined : staleness,
    };
  };
}
