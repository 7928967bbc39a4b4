import { z } from 'zod';
import { planWorkspace } from '../../engine/plan/plan.ts';
import { loadWorkspace } from '../../engine/workspace/workspace.ts';
import { procedure } from '../procedure.ts';

export const pipelineProcedures = {
  'pipelines/list': procedure(z.strictObject({}), async (_, { app }) => {
    const workspace = await loadWorkspace(app.lakehouse().root);
    const plan = planWorkspace(workspace);
    const stepsOf = (pipeline: string) =>
      plan.steps
        .filter((step) => step.pipeline === pipeline)
        .map(({ name, kind, description, inputs }) => ({ name, kind, description, inputs }));
    return {
      pipelines: workspace.pipelines.map(({ name, description, params }) => ({
        name,
        description,
        params,
        steps: stepsOf(name),
      })),
      problems: [...new Set([...workspace.problems, ...plan.problems])],
    };
  }),
};
