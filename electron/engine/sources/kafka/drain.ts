import { TarnError } from '../../errors.ts';
import { emptySelect, withKafkaColumns } from '../complete-rows.ts';
import { EMPTY_REJECTS } from '../empty-rejects.ts';
import type { SourceConfig } from '../source-config.ts';
import type { BatchContext, SourceRead } from '../source.ts';
import type { KafkaInput } from './connection.ts';
import type { KafkaConfig } from './kafka-config.ts';
import { sortMessages } from './message-batches.ts';
import { writeMessages } from './message-file.ts';
import { Offsets } from './offsets.ts';
import { outlast } from './outage.ts';
import { readMessages } from './read-messages.ts';
import { TopicClient } from './topic-client.ts';

/** Reads a topic batch by batch, up to where it ended when the first batch began. */
export class Drain {
  private readonly client: TopicClient;
  private target: { id: string; ends: Map<number, number> } | undefined;

  constructor(
    private readonly input: KafkaInput,
    private readonly config: SourceConfig & { kafka: KafkaConfig },
    private readonly options: { signal?: AbortSignal; mayRestart: boolean },
  ) {
    if (config.keep === 'cells') {
      throw new TarnError('invalid', 'A message has no cells.', {
        hint: 'Set keep to columns, record or raw.',
      });
    }
    this.client = new TopicClient(input, options.signal);
  }

  /** What follows the marks of the context's tables, and how many offsets are left after it. */
  async nextBatch(context: BatchContext): Promise<SourceRead & { left: number }> {
    const { config } = this;
    const { id, offsets, messages } = await outlast(() => this.fetchBatch(context), config.kafka.retry_for, {
      signal: this.options.signal,
      progress: (message) => context.progress(message),
    });
    const { cursors } = offsets;
    const topic = { name: this.input.topic, id, cursors };
    const sorted =
      messages.count > 0 ? await sortMessages(messages.select, topic, config, context) : undefined;
    const marks = offsets.marksAfter(sorted?.rejecting ?? new Set());
    const hasMoved = [...marks.table].some(([key, value]) => context.table.marks.get(key) !== value);
    const loaded = sorted?.loaded ?? { select: await emptySelect(config, context), rows: 0 };
    const rejected = sorted?.rejected ?? {
      select: await withKafkaColumns(EMPTY_REJECTS, config, context),
      rows: 0,
    };
    return {
      ...(hasMoved && { loaded: { ...loaded, marks: marks.table } }),
      ...(marks.rejects && { rejected: { ...rejected, marks: marks.rejects } }),
      inputs: sorted?.inputs.filter(({ rows }) => rows > 0) ?? [],
      warnings: [...offsets.warnings, ...(sorted?.warnings ?? [])],
      left: cursors.reduce((sum, { position, end }) => sum + Math.max(0, end - position), 0),
    };
  }

  close(): void {
    this.client.close();
  }

  /** It looks at the topic afresh, since leaders move and messages expire while a drain goes on. */
  private async fetchBatch(context: BatchContext) {
    const state = await this.client.describe();
    const marks = { table: context.table.marks, rejects: context.rejects.marks };
    const offsets = new Offsets(this.input, state, marks, this.options.mayRestart);
    if (this.target?.id !== state.id)
      this.target = {
        id: state.id,
        ends: new Map(state.partitions.map(({ partition, end }) => [partition, end])),
      };
    for (const cursor of offsets.cursors)
      cursor.end = Math.min(cursor.end, this.target.ends.get(cursor.partition) ?? 0);
    const groups = readMessages(this.client, offsets.cursors, this.config.kafka.batch_size);
    return { id: state.id, offsets, messages: await writeMessages(groups, context) };
  }
}
