import type { KafkaInput } from './connection.ts';
import { Offsets, type TopicState } from './offsets.ts';
import { outlast } from './outage.ts';

/** Enough for a new topic's leaders to be chosen. */
const PATIENCE_MS = 3000;

export interface PartitionPosition {
  partition: number;
  next: number;
  end: number;
  /** In offsets, which count transaction markers and compacted messages too. */
  lag: number;
}

export async function describeTopic(input: KafkaInput, signal?: AbortSignal): Promise<TopicState> {
  const { TopicClient } = await import('./topic-client.ts');
  const client = new TopicClient(input, signal);
  try {
    return await outlast(() => client.describe(), PATIENCE_MS, { signal });
  } finally {
    client.close();
  }
}

/** How far a table with these marks has come in each partition. */
export async function topicPositions(
  input: KafkaInput,
  marks: ReadonlyMap<string, number>,
  signal?: AbortSignal,
): Promise<PartitionPosition[]> {
  const { cursors } = new Offsets(input, await describeTopic(input, signal), {
    table: marks,
    rejects: marks,
  });
  return cursors.map(({ partition, next, end }) => ({ partition, next, end, lag: end - next }));
}
