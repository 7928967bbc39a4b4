import { z } from 'zod';
import { planWorkspace } from '../../plan/plan.ts';
import { splitTableName, type TableName } from '../../table-name.ts';
import type { TestDeclaration } from '../../workspace/properties.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';

const combination = z.object({ columns: z.array(z.string()) });

/** What the workspace says identifies a row, best first: the key that it is merged by, then its uniqueness tests. */
export async function declaredKeys(root: string, table: TableName): Promise<(readonly string[])[]> {
  const workspace = await loadWorkspace(root);
  const step = planWorkspace(workspace).steps.find(({ name }) => name === table);
  if (step?.kind !== 'model') return [];
  const mode = step.increment?.mode;
  const properties = workspace.pipelines
    .find(({ name }) => name === step.pipeline)
    ?.properties.find(({ name }) => [table, splitTableName(table).table].includes(name.toLowerCase()));
  return [...(mode && 'key' in mode ? [mode.key] : []), ...(properties?.tests.flatMap(testedKey) ?? [])];
}

function testedKey({ test, column, settings }: TestDeclaration): string[][] {
  if (test === 'unique' && column !== undefined) return [[column]];
  const { data } = combination.safeParse(settings.arguments ?? settings);
  return test === 'unique_combination' && data ? [data.columns] : [];
}
