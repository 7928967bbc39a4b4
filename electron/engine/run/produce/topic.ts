import { utcDate } from '../../days.ts';
import { TarnError } from '../../errors.ts';
import { kafkaInput, type PlannedKafka } from '../../plan/kafka-input.ts';
import type { SourceStep } from '../../plan/step.ts';
import { kafkaConnectionSchema, type KafkaInput, topicSchema } from '../../sources/kafka/connection.ts';
import { kafkaConfig } from '../../sources/kafka/kafka-config.ts';
import { splitTableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { loadSettings } from '../../workspace/settings.ts';
import { prepareRun } from '../prepare.ts';

export interface TopicRequest {
  pipeline?: string;
  /** Which of the sources that read Kafka. */
  source?: string;
  params?: Record<string, string>;
  /** These two replace the source's own. */
  topic?: string;
  brokers?: string;
}

export interface Topic extends Omit<KafkaInput, 'start'> {
  /** The source that reads the topic, unless the topic was only named. */
  reader?: SourceStep;
  /** Every source of the pipeline. */
  sources: SourceStep[];
}

/** Where to send: the topic that a pipeline reads, or one named outright, reached through the connection `kafka`. */
export async function findTopic(lakehouse: Lakehouse, request: TopicRequest): Promise<Topic> {
  const { pipeline, source, params, topic, brokers } = request;
  const [fault] = [
    topicSchema.optional().safeParse(topic),
    kafkaConnectionSchema.shape.brokers.optional().safeParse(brokers),
  ].flatMap(({ error }) => error?.issues ?? []);
  if (fault) throw new TarnError('usage', fault.message);

  const standsAlone = topic !== undefined && (pipeline ?? source) === undefined;
  const steps = standsAlone ? [] : (await prepareRun(lakehouse, { pipeline, params })).requested;
  const sources = steps.filter((step) => step.kind === 'source');
  const readers = sources.filter((step) => step.kafka);
  const reader = chooseSource(readers, source, { flag: '--source', trait: 'reads Kafka' });
  const planned = reader?.kafka ?? (await namedTopic(lakehouse, request));
  const config = { ...planned.config, ...(topic && { topic }), ...(brokers && { brokers }) };
  const input = kafkaInput({ kafka: { ...planned, config, isOn: true } }, lakehouse);
  if (!input) {
    throw new TarnError('usage', 'No Kafka brokers are set.', {
      hint: 'Add --brokers host:port, or set connections.kafka in tarn.yml.',
    });
  }
  return {
    ...input,
    reader,
    sources: sources.filter((step) => !reader || step.pipeline === reader.pipeline),
  };
}

/** The one that is named, or else the only one, if there is any. */
export function chooseSource(
  sources: readonly SourceStep[],
  name: string | undefined,
  { flag, trait }: { flag: string; trait: string },
): SourceStep | undefined {
  const [found, another] = sources.filter(
    (step) => name === undefined || name === step.name || name === splitTableName(step.name).table,
  );
  if (!another && (found || name === undefined)) return found;
  const choices = sources.map((step) => `"${step.pipeline} ${flag} ${splitTableName(step.name).table}"`);
  throw new TarnError('usage', found ? `More than one source ${trait}.` : `No source "${name}" ${trait}.`, {
    hint: choices.length > 0 ? `Choose ${choices.join(' or ')}.` : undefined,
  });
}

async function namedTopic({ root }: Lakehouse, { topic, params = {} }: TopicRequest): Promise<PlannedKafka> {
  if (topic === undefined) {
    throw new TarnError('usage', 'No source here reads Kafka, so there is no topic to send to.', {
      hint: 'Name one with --topic.',
    });
  }
  const { connections } = await loadSettings(root);
  return {
    config: kafkaConfig.parse({ topic }),
    shared: connections.kafka ?? {},
    params,
    date: utcDate(Date.now()),
    place: { file: 'tarn.yml' },
    isOn: true,
  };
}
