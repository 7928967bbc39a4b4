import { TarnError, type Problem } from '../../errors.ts';
import { Catalog } from '../../plan/catalog.ts';
import { pipelineScope } from '../../plan/compile-pipeline.ts';
import { compile } from '../../plan/compile.ts';
import type { Query } from '../../plan/step.ts';
import type { Pipeline } from '../../workspace/pipeline.ts';
import type { TextFile } from '../../workspace/text-file.ts';

/** Renders a SELECT that has its pipeline's macros and params, and reads no table. */
export function standaloneQuery(
  pipeline: Pipeline,
  template: TextFile,
  params: Record<string, unknown> = {},
  values: Record<string, unknown> = {},
): Query {
  const problems: Problem[] = [];
  const scope = pipelineScope(pipeline, new Catalog([], () => problems), { params }, problems);
  const [problem] = problems;
  if (problem) throw new TarnError('invalid', problem.message, problem);
  return { sql: compile(template, scope, { values }).sql, template, inputs: [], ephemerals: [] };
}
