import { refresh } from '../../api/client.ts';
import { applyChange } from '../pipelines/changes.ts';
import { readManifest } from '../pipelines/forms/use-manifest.ts';
import { valueAt } from '../pipelines/forms/yaml-fields.tsx';

/** Replaces a schedule's entry in `pipeline.yml`, under whichever key holds it. An entry of `undefined` deletes it. */
export async function writeSchedule(
  pipeline: string,
  name: string,
  change: (written: unknown) => unknown,
): Promise<void> {
  const { content } = await readManifest(pipeline);
  const path = name === 'default' && valueAt(content, ['schedule']) ? ['schedule'] : ['schedules', name];
  await applyChange({
    kind: 'configure',
    pipeline,
    edits: [{ path, value: change(valueAt(content, path)) }],
  });
  await refresh('schedules/list');
}
