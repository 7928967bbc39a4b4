import type { Clock } from '../clock.ts';
import { systemCode, TarnError, type Problem } from '../errors.ts';
import { renderTemplate } from '../plan/jinja.ts';
import type { Secrets } from '../secrets.ts';
import type { Pipeline } from '../workspace/pipeline.ts';
import type { RunRecord } from './record/run-record.ts';
import { withinLimit } from './time-limit.ts';

const LIMIT_MS = 10_000;

/**
 * Posts to the webhook of each pipeline that failed, and resolves to a warning for each post that did not arrive.
 * Knowing a webhook's URL is enough to use it, so no message here quotes it, or an error that might.
 */
export async function announceFailure(
  run: RunRecord,
  pipelines: readonly Pipeline[],
  { secrets, clock }: { secrets: Secrets; clock: Clock },
): Promise<Problem[]> {
  const failed = run.steps.filter((step) => step.status === 'failed').map((step) => step.pipeline);
  const concerned = pipelines.filter(
    ({ name }) =>
      failed.includes(name) || (run.pipelines.length === 1 ? run.pipelines[0] : run.pipeline) === name,
  );
  const warnings = await Promise.all(
    concerned.map(async ({ name, directory, orchestration }) => {
      if (!orchestration?.webhook) return [];
      const file = `${directory}/pipeline.yml`;
      try {
        const url = resolveUrl(orchestration.webhook, secrets);
        if (url) await withinLimit(LIMIT_MS, { clock }, (signal) => post(url, report(run, name), signal));
        return [];
      } catch (error) {
        return [{ file, message: `The failure webhook was not delivered: ${reasonOf(error)}.` }];
      }
    }),
  );
  return warnings.flat();
}

/** An empty URL switches the webhook off, for `env_var('NAME', '')`. */
function resolveUrl(template: string, secrets: Secrets): string {
  const unset: string[] = [];
  const readSecret = (name: unknown, fallback?: unknown) => {
    const value = secrets.get(String(name)) ?? fallback;
    if (value === undefined) unset.push(String(name));
    return value ?? '';
  };
  let url: string;
  try {
    const scope = { macros: new Map(), values: {}, functions: { env_var: readSecret } };
    url = renderTemplate({ file: 'webhook', text: template }, scope).trim();
  } catch {
    throw new TarnError('invalid', 'its template is wrong');
  }
  if (unset.length > 0) throw new TarnError('invalid', `${unset.join(', ')} is not set`);
  if (url && !/^https?:\/\//i.test(url))
    throw new TarnError('invalid', 'its URL must start with https:// or http://');
  return url;
}

async function post(url: string, body: object, signal: AbortSignal | undefined): Promise<void> {
  const reply = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    redirect: 'manual',
    signal,
  });
  await reply.body?.cancel();
  if (!reply.ok) throw new TarnError('invalid', `the server answered ${reply.status}`);
}

/** Names only: an error can quote data, and this leaves the computer. `text` is what chat services show. */
function report({ id, status, date, trigger, startedAt, steps }: RunRecord, pipeline: string): object {
  const failed = steps.filter((step) => step.status === 'failed');
  const cause =
    failed.length > 0 ? `failed at ${failed.map(({ name }) => name).join(', ')}` : 'could not start';
  return {
    text: `Tarn: the ${pipeline} run ${id} ${cause}.`,
    run_id: id,
    pipeline,
    status,
    date,
    trigger: trigger?.kind ?? 'manual',
    started_at: startedAt,
    failed_steps: failed.map(({ name, attempt = 1, error }) => ({
      name,
      attempts: attempt,
      code: error?.code,
    })),
  };
}

function reasonOf(error: unknown): string {
  if (error instanceof TarnError)
    return error.code === 'timeout' ? `no answer in ${LIMIT_MS / 1000} s` : error.message;
  const code = error instanceof Error ? systemCode(error.cause) : undefined;
  return `the request failed${code ? ` (${code})` : ''}`;
}
