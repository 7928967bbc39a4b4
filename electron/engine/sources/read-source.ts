import { readInbox, surveyInbox } from './files/file-source.ts';
import type { SourceConfig } from './source-config.ts';
import type { SourceContext, SourceRead, Survey } from './source.ts';

/** Whatever the source has that `context.table` has not consumed yet. */
export function readSource(config: SourceConfig, context: SourceContext): Promise<SourceRead> {
  return readInbox(config, context);
}

/** The names of the inputs that the next read would take up. */
export async function pendingInputs(config: SourceConfig, survey: Survey): Promise<string[]> {
  const { pending, cache } = await surveyInbox(config, survey);
  await cache.save();
  return pending.map(({ name }) => name);
}
