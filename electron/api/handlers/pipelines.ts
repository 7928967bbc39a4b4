import { join } from 'node:path';
import { z } from 'zod';
import { ENGINES } from '../../engine/engines.ts';
import { collectProblems, type Problem } from '../../engine/errors.ts';
import { isSwitchedOff } from '../../engine/plan/http-requests.ts';
import { outlineWorkspace } from '../../engine/plan/outline.ts';
import { currentPlan } from '../../engine/query/current-plan.ts';
import { changeSchema } from '../../engine/plan/refactor/change.ts';
import { prepareChange } from '../../engine/run/draft/change-workspace.ts';
import { compiledSql } from '../../engine/run/draft/draft-sql.ts';
import { checkDraft, planDraft, preparePreview } from '../../engine/run/draft/draft.ts';
import { forecastRun } from '../../engine/run/forecast.ts';
import { redactData } from '../../engine/secrets.ts';
import { dashboardSchema } from '../../engine/workspace/dashboard/schema.ts';
import { isDbtProject } from '../../engine/workspace/dbt/project-file.ts';
import { readWorkspaceFile } from '../../engine/workspace/edit/files.ts';
import { yamlValue } from '../../engine/workspace/edit/yaml.ts';
import { pipelineFileSchema } from '../../engine/workspace/pipeline-file.ts';
import { propertiesFileSchema } from '../../engine/workspace/properties.ts';
import { loadWorkspace } from '../../engine/workspace/workspace.ts';
import { parseYaml } from '../../engine/workspace/yaml-file.ts';
import { procedure } from '../procedure.ts';
import { openResult } from './results.ts';

export type { OutlineNode } from '../../engine/plan/outline.ts';
export type { YamlEdit } from '../../engine/workspace/edit/yaml.ts';
export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** One file, seen with unsaved text laid over the workspace. */
const drafted = z.strictObject({ file: z.string(), drafts: z.record(z.string(), z.string()).default({}) });

const YAML_SCHEMAS = [
  [/^(pipelines\/[^/]+\/)?pipeline\.ya?ml$/, pipelineFileSchema],
  [/^pipelines\/[^/]+\/(models|seeds|snapshots)\/.*\.ya?ml$/i, propertiesFileSchema],
  [/^pipelines\/[^/]+\/dashboards\/[^/]+\.ya?ml$/i, dashboardSchema],
] as const;

function schemaOf(file: string): z.ZodType | undefined {
  return YAML_SCHEMAS.find(([pattern]) => pattern.test(file))?.[1];
}

export const pipelineProcedures = {
  'pipelines/list': procedure(z.strictObject({}), async (_, { app }) => {
    const { workspace, plan } = await currentPlan(app.lakehouse().root);
    const stepsOf = (pipeline: string) =>
      plan.steps
        .filter((step) => step.pipeline === pipeline)
        .map((step) => {
          const { name, kind, description, inputs, engine } = step;
          return { name, kind, description, inputs, engine, ...(isSwitchedOff(step) && { isOff: true }) };
        });
    return {
      pipelines: workspace.pipelines.map(({ name, directory, dbt, description, params, inbox }) => ({
        name,
        directory,
        /** Where a dbt project keeps each kind of file. */
        dbtPaths: dbt?.project.paths,
        description,
        params,
        /** The S3 address that takes the place of its folder in `inbox/`, if any. */
        inbox,
        steps: stepsOf(name),
      })),
      problems: [...new Set([...workspace.problems, ...plan.problems])],
    };
  }),

  'pipelines/outline': procedure(z.strictObject({}), async (_, { app }) =>
    outlineWorkspace(await loadWorkspace(app.lakehouse().root)),
  ),

  'pipelines/forecast': procedure(z.strictObject({ pipeline: z.string() }), (request, { app }) =>
    forecastRun(app.lakehouse(), request),
  ),

  'pipelines/check': procedure(drafted, async ({ file, drafts }, { app, signal }): Promise<Problem[]> => {
    const schema = schemaOf(file);
    const problems: Problem[] = [];
    if (schema) {
      const text = drafts[file] ?? (await readWorkspaceFile(app.lakehouse().root, file)).text;
      collectProblems(problems, () => parseYaml(file, text, schema));
    }
    return problems.length > 0
      ? problems
      : redactData(await checkDraft(app.lakehouse(), drafts, file, signal), app.lakehouse().secrets);
  }),

  'pipelines/compile': procedure(
    drafted.extend({ engine: z.enum(ENGINES).optional() }),
    async ({ file, drafts, engine }, { app }) => {
      const { root, secrets } = app.lakehouse();
      return redactData(compiledSql(await planDraft(root, drafts, engine), file), secrets);
    },
  ),

  'pipelines/preview': procedure(drafted, async ({ file, drafts }, call) =>
    openResult(call, await preparePreview(call.app.lakehouse(), drafts, file)),
  ),

  'pipelines/yaml-schema': procedure(
    z.strictObject({ file: z.string() }),
    async ({ file }, { app }): Promise<JsonSchema> => {
      const schema = schemaOf(file);
      // dbt's property files allow more keys than Tarn's own.
      const folder = join(app.lakehouse().root, ...file.split('/').slice(0, 2));
      if (schema === propertiesFileSchema && (await isDbtProject(folder))) return {};
      return schema ? z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) : {};
    },
  ),

  'pipelines/parse-yaml': procedure(z.strictObject({ text: z.string() }), ({ text }) => ({
    content: yamlValue(text),
  })),

  'pipelines/describe-change': procedure(changeSchema, async (change, { app }) => {
    return (await prepareChange(app.lakehouse(), change)).summary;
  }),

  'pipelines/change': procedure(changeSchema, async (change, { app }) => {
    const { summary, apply } = await prepareChange(app.lakehouse(), change);
    // A run holds a lock under its pipeline's name, and goes on writing the tables that it planned.
    if (/^(rename|delete)-pipeline$/.test(change.kind)) app.runs().requireIdle('rename or delete a pipeline');
    await apply();
    app.emit({ type: 'files-changed', files: [...summary.written, ...summary.moved, ...summary.removed] });
    return summary;
  }),
};
