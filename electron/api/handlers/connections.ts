import { z } from 'zod';
import { yamlEdit } from '../../engine/plan/refactor/change.ts';
import { CONNECTION_KINDS, listConnections, testConnection } from '../../engine/run/source/connections.ts';
import { planDraft } from '../../engine/run/draft/draft.ts';
import { parseTableName } from '../../engine/table-name.ts';
import { readWorkspaceFile } from '../../engine/workspace/edit/files.ts';
import { editYaml } from '../../engine/workspace/edit/yaml.ts';
import { readPipelineFile } from '../../engine/workspace/pipeline-file.ts';
import { listFiles } from '../../engine/workspace/text-file.ts';
import type { Drafts } from '../../engine/workspace/pipeline.ts';
import { procedure } from '../procedure.ts';

const testInput = z.strictObject({
  pipeline: z.string(),
  source: z.string().transform(parseTableName),
  kind: z.enum(CONNECTION_KINDS).default('http'),
  /** A form's changes to `pipeline.yml`, which go over any unsaved text. Neither is written. */
  edits: z.array(yamlEdit).max(100).default([]),
  drafts: z.record(z.string(), z.string()).default({}),
});

export const connectionProcedures = {
  'connections/list': procedure(z.strictObject({}), async (_, { app }) => {
    const { root, secrets } = app.lakehouse();
    return listConnections(await planDraft(root, {}), secrets);
  }),

  'connections/test': procedure(testInput, async (input, { app, signal }) => {
    const { root, secrets } = app.lakehouse();
    const plan = await planDraft(root, await withEdits(root, input));
    return testConnection(plan, { name: input.source, kind: input.kind }, { root, secrets }, signal);
  }),
};

async function withEdits(
  root: string,
  { pipeline, edits, drafts }: z.output<typeof testInput>,
): Promise<Drafts> {
  const stem = `pipelines/${pipeline}/pipeline`;
  const saved = (await listFiles(root, 'pipelines')).find((each) =>
    [`${stem}.yml`, `${stem}.yaml`].includes(each),
  );
  const file = saved ?? `${stem}.yml`;
  const text = editYaml(drafts[file] ?? (saved ? (await readWorkspaceFile(root, saved)).text : ''), edits);
  // Read here so that a mistake in it is thrown: a plan would only lack the source.
  readPipelineFile({ file, text });
  return { ...drafts, [file]: text };
}
