import { createAPI, fetchV12, ProtocolError, type Connection, type Reader } from '@platformatic/kafka';

export const READ_COMMITTED = 1;

const PARTITION_BYTES = 1 << 20;
/** A broker goes over either limit if one record batch is larger. */
const REPLY_BYTES = 4 << 20;
const WAIT_MS = 500;

export interface Wanted {
  partition: number;
  offset: number;
}

export interface Fetched {
  partition: number;
  /** Record batches, still packed. */
  records: Buffer;
  aborted: { producer: bigint; firstOffset: number }[];
}

const fetchPacked = createAPI(1, 12, fetchV12.createRequest, parseReply);

/** One Fetch, outside any session or consumer group. */
export function fetchRecords(
  connection: Connection,
  topic: string,
  wanted: readonly Wanted[],
): Promise<Fetched[]> {
  const partitions = wanted.map(({ partition, offset }) => ({
    partition,
    fetchOffset: BigInt(offset),
    currentLeaderEpoch: -1,
    lastFetchedEpoch: -1,
    partitionMaxBytes: PARTITION_BYTES,
  }));
  const topics = [{ topicId: topic, partitions }];
  return fetchPacked.async(connection, WAIT_MS, 1, REPLY_BYTES, READ_COMMITTED, 0, -1, topics, [], '');
}

function parseReply(_correlationId: number, _key: number, _version: number, reader: Reader): Fetched[] {
  const requireSuccess = () => {
    const code = reader.readInt16();
    if (code !== 0) throw new ProtocolError(code);
  };
  const readPartition = (): Fetched => {
    const partition = reader.readInt32();
    requireSuccess();
    reader.skip(24); // The high watermark, the last stable offset and the log's start.
    const aborted = reader.readArray(() => ({
      producer: reader.readInt64(),
      firstOffset: Number(reader.readInt64()),
    }));
    reader.skip(4); // The preferred replica.
    return { partition, aborted, records: reader.readNullableBytes() ?? Buffer.alloc(0) };
  };
  reader.skip(4); // The throttle time.
  requireSuccess();
  reader.skip(4); // The session.
  const topics = reader.readArray(() => {
    reader.readString();
    return reader.readArray(readPartition);
  });
  return topics.flat();
}
