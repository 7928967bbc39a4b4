import { writeFile } from 'node:fs/promises';
import { type Problem, TarnError } from '../../errors.ts';
import { isMarked, type Origin } from '../files/provenance.ts';
import { scratchPath } from '../readers/bytes.ts';
import { readFiles, warningsOf } from '../readers/read-files.ts';
import type { SourceConfig } from '../source-config.ts';
import type { SourceContext, StagedInputs } from '../source.ts';
import { HttpClient } from './client.ts';
import { fetchReply } from './fetch-reply.ts';
import type { HttpConfig, HttpRequest } from './http-config.ts';

/** Makes the requests, and stages each reply that differs from the last one of its name. */
export async function readReplies(
  config: HttpConfig,
  requests: readonly HttpRequest[],
  keep: SourceConfig['keep'],
  context: SourceContext,
): Promise<StagedInputs> {
  const client = new HttpClient(config, {
    signal: context.session.signal,
    progress: (message) => context.progress(message),
  });
  const saved: (Origin & { path: string })[] = [];
  const failures: (Problem & { name: string })[] = [];
  const warnings: Problem[] = [];
  for (const [index, request] of requests.entries()) {
    context.progress(`Fetching ${request.name} (${index + 1} of ${requests.length})`);
    try {
      const { name, hash, text, echoedSecret } = await fetchReply(client, request);
      const origin = { kind: 'reply' as const, name, hash, path: scratchPath(context) };
      if (isMarked(context.table.marks, origin)) continue;
      await writeFile(origin.path, text);
      saved.push(origin);
      if (echoedSecret) warnings.push({ message: `${name} held a secret, which is stored as *****.` });
    } catch (error) {
      if (!(error instanceof TarnError) || error.code !== 'remote') throw error;
      failures.push({ name: request.name, ...error.problem });
    }
  }

  // A reply that is kept raw is one row, however many lines it has.
  const read = await readFiles(saved, { keep, ...(keep === 'raw' && { format: 'json' }) }, context);
  const { parts, unreadable } = read;
  for (const reply of saved) {
    // The hints name options that only files have.
    warnings.push(
      ...warningsOf(read, reply).map(({ message }) => ({ message: `${reply.name}: ${message}` })),
    );
  }
  for (const [{ name }, { message }] of unreadable) {
    failures.push({ name, message, hint: 'Check the url: a reply must be JSON, JSON Lines or CSV.' });
  }
  const problems = failures.map(({ name, message, hint }) => ({
    message: `${name} was not loaded. ${message}`,
    hint,
  }));
  if (failures.length > 0 && failures.length === requests.length) throw allFailed(problems);
  return { parts, warnings: [...problems, ...warnings] };
}

function allFailed(problems: readonly Problem[]): TarnError {
  const listed = problems.slice(0, 5);
  const lines = listed.map(({ message }) => message);
  if (problems.length > 1) lines.unshift(`All ${problems.length} requests failed.`);
  return new TarnError('remote', lines.join('\n'), {
    hint: [...new Set(listed.map(({ hint }) => hint))].join(' '),
  });
}
