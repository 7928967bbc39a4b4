import { readInbox, surveyInbox } from './files/file-source.ts';
import type { HttpRequest } from './http/http-config.ts';
import { readsInbox, type SourceConfig } from './source-config.ts';
import type { SourceContext, SourceRead, StagedInputs, Survey } from './source.ts';

/** Whatever the source has that `context.table` has not consumed yet: inbox files, and the replies to `requests`. */
export async function readSource(
  config: SourceConfig,
  context: SourceContext,
  requests: readonly HttpRequest[] = [],
  { skipsInbox = false } = {},
): Promise<SourceRead> {
  const staged: StagedInputs[] = [];
  if (readsInbox(config) && !skipsInbox) staged.push(await readInbox(config, context));
  if (config.http && requests.length > 0) {
    const { readReplies } = await import('./http/http-source.ts');
    staged.push(await readReplies(config.http, requests, config.keep, context));
  }
  const parts = staged.flatMap((each) => each.parts);
  const warnings = staged.flatMap((each) => each.warnings);
  if (parts.length === 0) return { inputs: [], warnings };
  const { toBatches } = await import('./files/file-batches.ts');
  const read = await toBatches(parts, config, context);
  return { ...read, warnings: [...warnings, ...read.warnings] };
}

/** The names of the inbox files that the next read would take up. */
export async function pendingInputs(config: SourceConfig, survey: Survey): Promise<string[]> {
  if (!readsInbox(config)) return [];
  const { pending, cache } = await surveyInbox(config, survey);
  if (!survey.readOnly) await cache.save();
  return pending.map(({ name }) => name);
}
