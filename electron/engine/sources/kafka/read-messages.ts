import { messageOf, TarnError } from '../../errors.ts';
import type { Fetched } from './fetch-request.ts';
import type { Cursor } from './offsets.ts';
import { Outage } from './outage.ts';
import { type Message, recordBatches } from './record-batches.ts';
import type { TopicClient } from './topic-client.ts';

/** With the source's `batch_size`, this bounds what one commit has to hold. */
const BATCH_BYTES = 32 << 20;

/** A broker that throttles a client answers it with nothing for a while. */
const EMPTY_REPLIES = 20;

export type PartitionMessage = Message & { partition: number };

/** One batch of messages, in small groups. It moves each cursor past what it has given out or found void. */
export async function* readMessages(
  client: TopicClient,
  cursors: readonly Cursor[],
  batchSize: number,
): AsyncGenerator<PartitionMessage[]> {
  const room = { messages: batchSize, bytes: BATCH_BYTES };
  const remaining = () => cursors.reduce((sum, { position, end }) => sum + Math.max(0, end - position), 0);
  const atFirst = remaining();
  for (let empty = 0; remaining() > 0 && !isFull(room);) {
    const before = remaining();
    // A reply fills up in this order, so no partition is left behind for long.
    const due = cursors
      .filter(({ position, end }) => position < end)
      .sort((a, b) => b.end - b.position - (a.end - a.position));
    let replies: Fetched[];
    try {
      if (empty === EMPTY_REPLIES)
        throw new Outage({ message: 'Kafka lists messages that it does not send.' });
      replies = await client.fetch(due.map(({ partition, position }) => ({ partition, offset: position })));
    } catch (error) {
      // What has arrived is worth a commit, and the next batch meets the outage.
      if (error instanceof Outage && before < atFirst) return;
      throw error;
    }
    for (const reply of replies) {
      const cursor = due.find(({ partition }) => partition === reply.partition);
      if (cursor && !isFull(room)) yield* unpack(reply, cursor, room);
    }
    empty = remaining() < before ? 0 : empty + 1;
  }
}

interface Room {
  messages: number;
  bytes: number;
}

function isFull({ messages, bytes }: Room): boolean {
  return messages <= 0 || bytes <= 0;
}

async function* unpack(reply: Fetched, cursor: Cursor, room: Room): AsyncGenerator<PartitionMessage[]> {
  const { partition, end } = cursor;
  try {
    for (const batch of recordBatches(reply)) {
      const group: PartitionMessage[] = [];
      let next = Math.min(batch.next, end);
      for (const { offset, timestamp, key, value } of await batch.messages()) {
        if (offset < cursor.position) continue;
        if (offset >= end || isFull(room)) {
          next = Math.min(offset, end);
          break;
        }
        group.push({ partition, offset, timestamp, key, value });
        room.messages -= 1;
        room.bytes -= (key?.length ?? 0) + (value?.length ?? 0);
      }
      cursor.position = Math.max(cursor.position, next);
      yield group;
      if (cursor.position >= end || isFull(room)) return;
    }
  } catch (error) {
    throw new TarnError(
      'remote',
      `The record batch at offset ${cursor.position} of partition ${partition} cannot be read: ${messageOf(error)}.`,
      {
        hint: 'Nothing was skipped. If another client fails here too, delete the records up to the next batch.',
      },
    );
  }
}
