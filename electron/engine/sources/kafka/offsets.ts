import { createHash } from 'node:crypto';
import { type Problem, TarnError } from '../../errors.ts';
import type { KafkaInput } from './connection.ts';

// For each partition, a table marks the next offset to load, the first that it ever took, and how far its rejects
// table must have come. The rejects table marks only its own next offset. Both mark the topic's id.

type Marks = ReadonlyMap<string, number>;

export interface TopicState {
  /** A topic that is deleted and created again has a new one. */
  id: string;
  /** `end` stops short of any open transaction. */
  partitions: { partition: number; start: number; end: number }[];
}

/** Where a batch takes up a partition. */
export interface Cursor {
  partition: number;
  /** The table has everything before this. */
  next: number;
  /** And its rejects table before this. */
  rejectsNext: number;
  /** The next offset to fetch, which moves as the batch is read. It starts below `next` if rejects are missing. */
  position: number;
  end: number;
  isCatchingUp: boolean;
}

const count = (number: number) => number.toLocaleString('en-US');

/** What the marks of a source's two tables mean for the topic as it is now. */
export class Offsets {
  readonly cursors: Cursor[];
  readonly warnings: Problem[] = [];
  private readonly prefix: string;
  private readonly table: Map<string, number>;
  private readonly rejects: Map<string, number>;
  private rewindsRejects = false;

  /** `mayRestart` lets it give up offsets that the topic no longer has. */
  constructor(
    private readonly input: KafkaInput,
    state: TopicState,
    marks: { table: Marks; rejects: Marks },
    private readonly mayRestart = false,
  ) {
    this.prefix = `kafka:${input.topic}:`;
    const id = createHash('sha256').update(state.id).digest().readUIntBE(0, 6);
    const knownId = marks.table.get(`${this.prefix}id`);
    if (knownId !== undefined && knownId !== id) {
      this.giveUp(
        `The topic "${input.topic}" is not the one whose offsets were saved: it was recreated, or this is another cluster.`,
        'read it from its start',
      );
    }
    this.table = this.own(marks.table, id);
    this.rejects = this.own(marks.rejects, id);
    const fresh = knownId === undefined && input.start === 'latest' ? 'end' : 'start';
    this.cursors = state.partitions.map((each) =>
      this.cursorOf(each, knownId === id ? undefined : each[fresh]),
    );
  }

  /** The marks for both commits, once the cursors have moved. `rejecting` are the partitions that had bad messages. */
  marksAfter(rejecting: ReadonlySet<number>): { table: Marks; rejects?: Marks } {
    const [table, rejects] = [new Map(this.table), new Map(this.rejects)];
    for (const { partition, next, rejectsNext, position } of this.cursors) {
      table.set(`${partition}`, Math.max(next, position));
      rejects.set(`${partition}`, Math.max(rejectsNext, position));
      if (rejecting.has(partition) && position > next) table.set(`${partition}:rejects`, position);
    }
    const named = (marks: Marks) => new Map([...marks].map(([key, value]) => [this.prefix + key, value]));
    const movesRejects =
      rejecting.size > 0 || this.rewindsRejects || this.cursors.some((each) => each.isCatchingUp);
    return { table: named(table), ...(movesRejects && { rejects: named(rejects) }) };
  }

  /** The topic's marks, without their prefix. Those of an earlier topic of this name go back to zero. */
  private own(marks: Marks, id: number): Map<string, number> {
    const isCurrent = marks.get(`${this.prefix}id`) === id;
    const own = [...marks]
      .filter(([key]) => key.startsWith(this.prefix))
      .map(([key, value]) => [key.slice(this.prefix.length), isCurrent ? value : 0] as const);
    return new Map([...own, ['id', id]]);
  }

  private cursorOf(
    { partition, start, end }: TopicState['partitions'][number],
    first: number | undefined,
  ): Cursor {
    const where = `partition ${partition} of "${this.input.topic}"`;
    if (first !== undefined) this.table.set(`${partition}:first`, first);
    let next = first ?? this.table.get(`${partition}`) ?? 0;
    if (next > end) {
      this.giveUp(
        `The saved offset of ${where} is ${count(next)}, but it ends at ${count(end)}: the broker has lost messages that were loaded.`,
        'go on from its end',
      );
      next = end;
      this.table.set(`${partition}:rejects`, Math.min(end, this.table.get(`${partition}:rejects`) ?? 0));
    }
    if (next < start) {
      this.warnings.push({
        message: `${count(start - next)} ${start - next === 1 ? 'offset' : 'offsets'} of ${where} expired unread (${count(next)} to ${count(start - 1)}).`,
        hint: 'Run more often, or have the topic keep its messages for longer.',
      });
      next = start;
    }
    let rejectsNext = this.rejects.get(`${partition}`) ?? 0;
    if (rejectsNext > end) [rejectsNext, this.rewindsRejects] = [next, true];
    const isCatchingUp = rejectsNext < (this.table.get(`${partition}:rejects`) ?? 0);
    const taken = this.table.get(`${partition}:first`) ?? 0;
    const position = isCatchingUp ? Math.min(next, Math.max(rejectsNext, taken, start)) : next;
    return { partition, next, rejectsNext, position, end, isCatchingUp };
  }

  private giveUp(message: string, remedy: string): void {
    if (!this.mayRestart) {
      throw new TarnError('conflict', message, {
        hint: `Check the brokers. If they are right, run once with --full-refresh to ${remedy}; the loaded rows stay.`,
      });
    }
    this.warnings.push({ message: `${message} The full refresh will ${remedy}.` });
  }
}
