import { collectProblems, TarnError } from '../errors.ts';
import { httpRequests } from '../plan/http-requests.ts';
import type { Plan } from '../plan/plan.ts';
import { redact, type Secrets } from '../secrets.ts';
import type { TableName } from '../table-name.ts';

/** The services that sources talk to. Listing them makes no request. */
export function listConnections({ steps }: Plan, secrets: Secrets) {
  return steps.flatMap((step) => {
    if (step.kind !== 'source' || !step.http) return [];
    // The address should show even while a key is missing.
    const http = { ...step.http, config: { ...step.http.config, query: {}, headers: {} } };
    const origin = collectProblems([], () => httpRequests({ ...step, http }, secrets))?.[0]?.url.origin;
    const { name, pipeline } = step;
    return {
      kind: 'http' as const,
      name,
      pipeline,
      isOn: http.isOn,
      origin: origin && redact(origin, secrets),
    };
  });
}

/** Makes a source's first request once, even if it is switched off, and loads nothing. It throws what to fix. */
export async function testConnection(plan: Plan, name: TableName, secrets: Secrets, signal?: AbortSignal) {
  const step = plan.steps.find((each) => each.name === name);
  if (step?.kind !== 'source' || !step.http) {
    const problem = plan.pipelines[step?.pipeline ?? '']?.problems[0];
    throw new TarnError('invalid', problem?.message ?? `${name} is not an HTTP source.`, problem);
  }
  const [request] = httpRequests(step, secrets);
  if (!request) {
    throw new TarnError('invalid', 'The list in for_each is empty, so there is no request to make.', {
      hint: 'Add an item to it.',
    });
  }
  const { probe } = await import('../sources/http/fetch-reply.ts');
  return probe(step.http.config, request, signal);
}
