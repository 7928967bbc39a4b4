import { collectProblems, TarnError } from '../../errors.ts';
import { httpRequests } from '../../plan/http-requests.ts';
import { brokersOf, kafkaInput } from '../../plan/kafka-input.ts';
import type { Plan } from '../../plan/plan.ts';
import type { SourceStep } from '../../plan/step.ts';
import { redact, type Secrets } from '../../secrets.ts';
import type { HttpConfig } from '../../sources/http/http-config.ts';
import { describeTopic } from '../../sources/kafka/positions.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';

export const CONNECTION_KINDS = ['http', 'kafka'] as const;

type ConnectionKind = (typeof CONNECTION_KINDS)[number];
type Workplace = Pick<Lakehouse, 'root' | 'secrets'>;

/** The services that sources talk to. Listing them makes no request. */
export function listConnections({ steps }: Plan, secrets: Secrets) {
  return steps.flatMap((step) =>
    CONNECTION_KINDS.flatMap((kind) => {
      if (step.kind !== 'source') return [];
      const { name, pipeline, [kind]: input } = step;
      const origin = collectProblems([], () => originOf(step, kind, secrets));
      return input
        ? { kind, name, pipeline, isOn: input.isOn, origin: origin && redact(origin, secrets) }
        : [];
    }),
  );
}

/** It leaves out whatever may need a key, so that the address shows even while one is missing. */
function originOf(step: SourceStep, kind: ConnectionKind, secrets: Secrets): string | undefined {
  if (kind === 'kafka') return step.kafka && brokersOf(step.kafka, (name) => secrets.get(name)).join(', ');
  const http = step.http && { ...step.http, config: { ...step.http.config, query: {}, headers: {} } };
  return httpRequests({ ...step, http }, secrets)[0]?.url.origin;
}

/** Contacts a source's service once, and loads nothing. It throws what to fix. */
export async function testConnection(
  plan: Plan,
  { name, kind }: { name: TableName; kind: ConnectionKind },
  workplace: Workplace,
  signal?: AbortSignal,
) {
  const step = plan.steps.find((each) => each.name === name);
  if (step?.kind === 'source' && kind === 'kafka' && step.kafka) return testTopic(step, workplace, signal);
  if (step?.kind === 'source' && kind === 'http' && step.http)
    return testRequest(step, step.http.config, workplace.secrets, signal);
  const problem = plan.pipelines[step?.pipeline ?? '']?.problems[0];
  const expected = kind === 'http' ? 'an HTTP' : 'a Kafka';
  throw new TarnError('invalid', problem?.message ?? `${name} is not ${expected} source.`, problem);
}

async function testTopic(step: SourceStep, workplace: Workplace, signal?: AbortSignal) {
  const input = kafkaInput(step, workplace);
  if (!input) {
    throw new TarnError('invalid', 'There are no brokers to ask.', {
      hint: 'Name them in the source, or under connections in tarn.yml.',
    });
  }
  const { partitions } = await describeTopic(input, signal);
  const offsets = partitions.reduce((sum, { start, end }) => sum + end - start, 0);
  return { topic: input.topic, partitions: partitions.length, offsets };
}

/** The first request, even if the source is switched off. */
async function testRequest(step: SourceStep, config: HttpConfig, secrets: Secrets, signal?: AbortSignal) {
  const [request] = httpRequests(step, secrets);
  if (!request) {
    throw new TarnError('invalid', 'The list in for_each is empty, so there is no request to make.', {
      hint: 'Add an item to it.',
    });
  }
  const { probe } = await import('../../sources/http/fetch-reply.ts');
  return probe(config, request, signal);
}
