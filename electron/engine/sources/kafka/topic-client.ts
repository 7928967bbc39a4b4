import { type Broker, Connection, listOffsetsV6, metadataV10, ProtocolError } from '@platformatic/kafka';
import { throwIfCancelled } from '../../errors.ts';
import { clientOptions, type KafkaInput } from './connection.ts';
import { explainKafkaError, isOutage, isPassingRefusal } from './faults.ts';
import { type Fetched, fetchRecords, READ_COMMITTED, type Wanted } from './fetch-request.ts';
import type { TopicState } from './offsets.ts';
import { Outage } from './outage.ts';

const [EARLIEST, LATEST] = [-2n, -1n];
const DESCRIBE_MS = 8000;
const FETCH_MS = 30_000;

/** Asks the brokers about one topic. It retries nothing: a fault that may pass is thrown as an `Outage`. */
export class TopicClient {
  private readonly options: ReturnType<typeof clientOptions>;
  private readonly connections = new Map<string, { connection: Connection; opened: Promise<void> }>();
  private brokers: Broker[] = [];
  private leaders = new Map<number, Broker>();
  private hasWorked = false;

  constructor(
    private readonly input: KafkaInput,
    private readonly signal?: AbortSignal,
  ) {
    this.options = { ...clientOptions(input.connection), requestTimeout: FETCH_MS };
  }

  describe(): Promise<TopicState> {
    return this.attempt(DESCRIBE_MS, async () => {
      const { brokers, topics } = await Promise.any(
        [...this.options.bootstrapBrokers, ...this.brokers].map(async (broker) =>
          metadataV10.api.async(await this.connect(broker), [this.input.topic], false, false),
        ),
      );
      const [topic] = topics;
      if (!topic) throw new ProtocolError('UNKNOWN_TOPIC_OR_PARTITION');
      this.brokers = brokers;
      this.leaders = new Map();
      for (const { partitionIndex, leaderId } of topic.partitions) {
        const leader = brokers.find(({ nodeId }) => nodeId === leaderId);
        if (leader) this.leaders.set(partitionIndex, leader);
      }
      const partitions = topic.partitions.map((each) => each.partitionIndex).sort((a, b) => a - b);
      const starts = await this.offsets(partitions, EARLIEST);
      const ends = await this.offsets(partitions, LATEST);
      this.hasWorked = true;
      return {
        id: topic.topicId,
        partitions: partitions.map((partition) => {
          const [start, end] = [starts.get(partition), ends.get(partition)];
          if (start === undefined || end === undefined) throw new ProtocolError('OFFSET_NOT_AVAILABLE');
          return { partition, start, end };
        }),
      };
    });
  }

  /** From the leaders that `describe` last found. */
  fetch(wanted: readonly Wanted[]): Promise<Fetched[]> {
    return this.attempt(FETCH_MS, () =>
      this.askLeaders(wanted, (connection, own) => fetchRecords(connection, this.input.topic, own)),
    );
  }

  /** Drops every connection at once. The next call opens new ones. */
  close(): void {
    for (const { connection } of this.connections.values()) {
      // Only an error ends the client's wait for a socket that is still connecting.
      if (connection.status === 'connecting') connection.socket.destroy(new Error('Connection closed'));
      else {
        connection.close(() => undefined);
        connection.socket.destroy();
      }
    }
    this.connections.clear();
  }

  private async offsets(partitions: number[], timestamp: bigint): Promise<Map<number, number>> {
    const asked = partitions.map((partition) => ({ partition }));
    const found = await this.askLeaders(asked, async (connection, own) => {
      const partitions = own.map(({ partition }) => ({
        partitionIndex: partition,
        currentLeaderEpoch: -1,
        timestamp,
      }));
      const { topics } = await listOffsetsV6.api.async(connection, -1, READ_COMMITTED, [
        { name: this.input.topic, partitions },
      ]);
      return topics.flatMap((topic) => topic.partitions);
    });
    return new Map(found.map(({ partitionIndex, offset }) => [partitionIndex, Number(offset)]));
  }

  private async askLeaders<Item extends { partition: number }, Answer>(
    items: readonly Item[],
    ask: (connection: Connection, own: Item[]) => Promise<Answer[]>,
  ): Promise<Answer[]> {
    const leaderOf = ({ partition }: Item) => this.leaders.get(partition);
    const answers = [...new Set(items.map(leaderOf))].map(async (leader) => {
      if (!leader) throw new ProtocolError('LEADER_NOT_AVAILABLE');
      return ask(
        await this.connect(leader),
        items.filter((item) => leaderOf(item) === leader),
      );
    });
    return (await Promise.all(answers)).flat();
  }

  private async connect({ host, port }: Broker): Promise<Connection> {
    const address = `${host}:${port}`;
    let known = this.connections.get(address);
    if (!known) {
      const connection = new Connection(this.options.clientId, this.options);
      // The same fault also fails whatever is waiting on the connection.
      connection.on('error', () => undefined);
      known = { connection, opened: Promise.resolve(connection.connect(host, port)) };
      this.connections.set(address, known);
    }
    await known.opened;
    return known.connection;
  }

  private async attempt<T>(limitMs: number, work: () => Promise<T>): Promise<T> {
    throwIfCancelled(this.signal);
    let giveUp = (): void => undefined;
    const limit = new Promise<never>((_, reject) => (giveUp = () => reject(new Error('Request timed out'))));
    const timer = setTimeout(giveUp, limitMs);
    this.signal?.addEventListener('abort', giveUp);
    try {
      return await Promise.race([work(), limit]);
    } catch (error) {
      this.close();
      throwIfCancelled(this.signal);
      const fault = explainKafkaError(error, this.input.connection, this.input.topic);
      const mayPass = this.hasWorked ? isOutage(error) : isPassingRefusal(error);
      throw mayPass ? new Outage(fault.problem) : fault;
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', giveUp);
    }
  }
}
