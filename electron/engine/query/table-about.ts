import { currentPlan } from './current-plan.ts';
import { outputsOf } from '../plan/step.ts';
import type { TableName } from '../table-name.ts';

/** `to` is built from `from`. */
export interface LineageLink {
  from: TableName;
  to: TableName;
}

/** What the workspace's files say about a table. `step` is absent if no pipeline builds it. */
export async function aboutTable(root: string, table: TableName) {
  const { steps } = (await currentPlan(root)).plan;
  const step = steps.find((each) => outputsOf(each).includes(table));
  const own = step?.name === table ? step : undefined;
  const links = steps.flatMap(({ name, inputs }) =>
    inputs.filter((input) => input !== name).map((input) => ({ from: input, to: name })),
  );
  return {
    step: step && { name: step.name, kind: step.kind, pipeline: step.pipeline },
    description: own?.description,
    columnDescriptions: Object.entries(own?.columnDescriptions ?? {}).map(([name, text]) => ({ name, text })),
    lineage: [...follow(links, table, 'to', 'from'), ...follow(links, table, 'from', 'to')],
  };
}

/** Every link on a path that leaves `start` in one direction. */
function follow(links: LineageLink[], start: TableName, near: keyof LineageLink, far: keyof LineageLink) {
  const reached = new Set([start]);
  for (const name of reached) {
    for (const link of links) if (link[near] === name) reached.add(link[far]);
  }
  return links.filter((link) => reached.has(link[near]));
}
