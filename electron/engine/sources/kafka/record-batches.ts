import { crc32c } from '@platformatic/kafka';
import { decompress } from './decompress.ts';
import type { Fetched } from './fetch-request.ts';

// The layout is at https://kafka.apache.org/documentation/#recordbatch. The client's own reader unpacks a whole
// reply at once, which neither bounds memory nor lets the event loop turn.

export interface Message {
  offset: number;
  /** Milliseconds since 1970, or -1 for none. */
  timestamp: number;
  key: Buffer | null;
  value: Buffer | null;
}

export interface RecordBatch {
  /** The offset after the batch. Compaction may have removed any of its messages, the last included. */
  next: number;
  /** None for a transaction's marker, or for what an aborted transaction wrote. */
  messages(): Promise<Iterable<Message>>;
}

const AT = {
  length: 8,
  magic: 16,
  checksum: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producer: 43,
  count: 57,
  records: 61,
};
const FLAG = { codec: 7, brokerTime: 8, transactional: 16, control: 32 };

/** The whole batches of a reply, which may end with a part of one more. */
export function* recordBatches({
  records,
  aborted,
}: Pick<Fetched, 'records' | 'aborted'>): Generator<RecordBatch> {
  const upcoming = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<bigint>();
  for (let rest = records; rest.length > AT.magic;) {
    const size = AT.length + 4 + rest.readUInt32BE(AT.length);
    if (size > rest.length) return;
    const batch = rest.subarray(0, size);
    rest = rest.subarray(size);
    if (batch[AT.magic] !== 2) throw new Error('its format is older than Kafka 0.11');
    if (crc32c(batch.subarray(AT.attributes)) !== batch.readUInt32BE(AT.checksum))
      throw new Error('its checksum is wrong');

    const next = Number(batch.readBigInt64BE(0)) + batch.readInt32BE(AT.lastOffsetDelta) + 1;
    for (let first = upcoming.at(-1); first && first.firstOffset < next; first = upcoming.at(-1)) {
      aborting.add(first.producer);
      upcoming.pop();
    }
    const flags = batch.readInt16BE(AT.attributes);
    const producer = batch.readBigInt64BE(AT.producer);
    if (flags & FLAG.control) aborting.delete(producer);
    const isDropped = flags & FLAG.control || (flags & FLAG.transactional && aborting.has(producer));
    const isEmpty = isDropped || batch.readInt32BE(AT.count) === 0;
    yield {
      next,
      messages: async () =>
        isEmpty ? [] : messagesOf(batch, await decompress(flags & FLAG.codec, batch.subarray(AT.records))),
    };
  }
}

function* messagesOf(header: Buffer, records: Buffer): Generator<Message> {
  const firstOffset = Number(header.readBigInt64BE(0));
  const hasBrokerTime = header.readInt16BE(AT.attributes) & FLAG.brokerTime;
  const time = Number(header.readBigInt64BE(hasBrokerTime ? AT.maxTimestamp : AT.firstTimestamp));
  let at = 0;
  /** A zigzag varint, without the bit operators that would cut it to 32 bits. */
  const integer = () => {
    let value = 0;
    for (let scale = 1, byte = 128; byte >= 128; scale *= 128) {
      byte = records.readUInt8(at++);
      value += (byte & 127) * scale;
    }
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  };
  const bytes = () => {
    const length = integer();
    return length < 0 ? null : records.subarray(at, (at += length));
  };
  for (let left = header.readInt32BE(AT.count); left > 0; left--) {
    const end = integer() + at;
    if (end > records.length) throw new Error('a message is cut short');
    at += 1; // Attributes, which no version uses.
    const elapsed = integer();
    const offset = firstOffset + integer();
    yield { offset, timestamp: hasBrokerTime ? time : time + elapsed, key: bytes(), value: bytes() };
    at = end;
  }
}
