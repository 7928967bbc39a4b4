import { expect, it, vi } from 'vitest';
import { writeFiles } from '#support/temp';
import { tempWorkspace } from '#support/workspace';
import { currentPlan } from './current-plan.ts';

it('shares one plan until a file or a variable changes', async () => {
  // No file then counts as just written.
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_600_000);
  const model = 'pipelines/p/models/gold/a.sql';
  const root = tempWorkspace({ [model]: "select {{ env_var('PLANNED', '1') }}" });
  const sql = async () => (await currentPlan(root)).plan.steps[0].query.sql;

  expect(await currentPlan(root)).toBe(await currentPlan(root));
  vi.stubEnv('PLANNED', '2');
  expect(await sql()).toBe('select 2');
  writeFiles(root, { [model]: 'select 3' });
  expect(await sql()).toBe('select 3');
  writeFiles(root, { 'pipelines/d/dbt_project.yml': 'name: d\n' });
  expect(await currentPlan(root)).not.toBe(await currentPlan(root));
});
