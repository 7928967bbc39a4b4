import { resolve } from 'node:path';
import { z } from 'zod';
import { collectProblems } from '../errors.ts';
import {
  kafkaConnectionSchema,
  type KafkaInput,
  listBrokers,
  topicSchema,
} from '../sources/kafka/connection.ts';
import type { ConnectionSettings, KafkaConfig } from '../sources/kafka/kafka-config.ts';
import { suggest } from '../suggest.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import type { PipelineScope } from './compile.ts';
import {
  asText,
  type ReadVariable,
  renderSetting,
  settingFault,
  type SourceScope,
  sourceScope,
} from './source-templates.ts';
import type { SourceStep } from './step.ts';

/** A source's `kafka` settings, and all but the secrets that it takes to fill them in. */
export interface PlannedKafka extends SourceScope {
  config: KafkaConfig;
  /** Its connection in tarn.yml. */
  shared: ConnectionSettings;
  isOn: boolean;
}

type Settings = Omit<PlannedKafka, 'isOn'>;

const inputSchema = kafkaConnectionSchema.extend({
  topic: topicSchema,
  start: z.enum(['earliest', 'latest']),
});

export function planKafka(
  config: KafkaConfig,
  connections: Record<string, ConnectionSettings>,
  place: SourceScope['place'],
  pipeline: PipelineScope,
): PlannedKafka {
  const name = config.connection ?? 'kafka';
  const shared = (Object.hasOwn(connections, name) && connections[name]) || {};
  const settings = { ...sourceScope([config, shared], place, pipeline), config, shared };
  if (name !== 'kafka' && !Object.hasOwn(connections, name)) {
    const hint = suggest(name, Object.keys(connections)) ?? 'Add it under connections.';
    throw settingFault('kafka.connection', settings, `tarn.yml has no connection "${name}".`, hint);
  }
  // A plan cannot see stored secrets, so brokers that it cannot work out are left for the run to find or report.
  const brokers = collectProblems([], () =>
    brokersOf(settings, (variable) => pipeline.environment[variable]),
  );
  return { ...settings, isOn: brokers?.length !== 0 };
}

/** What a source reads from Kafka, or nothing if that is off. */
export function kafkaInput(
  { kafka }: Pick<SourceStep, 'kafka'>,
  { root, secrets }: Pick<Lakehouse, 'root' | 'secrets'>,
): KafkaInput | undefined {
  if (!kafka?.isOn) return undefined;
  const read = (variable: string) => secrets.get(variable);
  const brokers = brokersOf(kafka, read);
  if (brokers.length === 0) return undefined;
  const { config, shared } = kafka;
  const fill = (key: string, setting: unknown) => asText(renderSetting(`kafka.${key}`, setting, kafka, read));
  const { tls = shared.tls, sasl = shared.sasl } = config;
  const file = (key: string, setting: unknown) => {
    const path = fill(`tls.${key}`, setting);
    return [key, path ? resolve(root, path) : undefined] as const;
  };
  const username = fill('sasl.username', sasl?.username);
  const parsed = inputSchema.safeParse({
    topic: fill('topic', config.topic),
    start: fill('start', config.start),
    brokers,
    tls:
      typeof tls === 'object'
        ? Object.fromEntries(Object.entries(tls).map(([key, setting]) => file(key, setting)))
        : asSwitch(fill('tls', tls)),
    ...(username && {
      sasl: {
        mechanism: fill('sasl.mechanism', sasl?.mechanism),
        username,
        password: fill('sasl.password', sasl?.password),
      },
    }),
  });
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw settingFault(`kafka.${issue?.path.join('.')}`, kafka, issue?.message ?? '');
  }
  const { topic, start, ...connection } = parsed.data;
  return { connection, topic, start };
}

/** The source's own brokers, or else those of its connection. */
export function brokersOf(settings: Settings, read: ReadVariable): string[] {
  const fill = ({ brokers = [] }: ConnectionSettings) =>
    listBrokers([brokers].flat().map((each) => asText(renderSetting('kafka.brokers', each, settings, read))));
  const own = fill(settings.config);
  return own.length > 0 ? own : fill(settings.shared);
}

function asSwitch(text: string): boolean | string {
  return /^(true|false|)$/i.test(text) ? /^true$/i.test(text) : text;
}
