import { planWorkspace, type Plan } from '../plan/plan.ts';
import { definitionFiles, stampFiles } from '../workspace/stamp-files.ts';
import { loadWorkspace, type Workspace } from '../workspace/workspace.ts';

export interface CurrentPlan {
  workspace: Workspace;
  plan: Plan;
}

let last: { key: string; planned: Promise<CurrentPlan> } | undefined;

/**
 * The workspace and its plan with the default params, for looking things up. It is made again only when a file or
 * a variable has changed, so callers share it and must not alter it.
 */
export async function currentPlan(root: string): Promise<CurrentPlan> {
  const stamp = stampFiles(definitionFiles(root));
  if (!stamp) return planAfresh(root);
  const key = JSON.stringify([stamp, process.env]);
  if (last?.key !== key) last = { key, planned: planAfresh(root) };
  const { planned } = last;
  let isReusable = false;
  try {
    const current = await planned;
    // A fault may pass, and a dbt project reads the clock and files elsewhere.
    isReusable = current.workspace.pipelines.every(({ dbt, problems }) => !dbt && problems.length === 0);
    return current;
  } finally {
    if (!isReusable && last?.planned === planned) last = undefined;
  }
}

async function planAfresh(root: string): Promise<CurrentPlan> {
  const workspace = await loadWorkspace(root);
  return { workspace, plan: planWorkspace(workspace) };
}
