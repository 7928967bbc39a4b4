import { createHash } from 'node:crypto';
import { systemClock } from '../../clock.ts';
import type { Session } from '../../compute/session.ts';
import { literalList, relation } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { withEvents, type EventStream, type GeneratedEvent } from './events.ts';
import type { Generator } from './generator.ts';

const STARTS = 'generator.starts';
/** How far ahead of the clock events are made. */
const WINDOW_MS = 10_000;

/** In milliseconds. The delays lie between one start, such as a new order, and the next. */
export interface Pace {
  duration: number;
  minDelay: number;
  maxDelay: number;
}

/** Gives each event when the clock reaches its arrival, until the duration is over or `signal` is aborted. */
export async function* pacedEvents(
  { database }: Lakehouse,
  generator: Generator,
  pace: Pace,
  signal?: AbortSignal,
  clock = systemClock,
): EventStream {
  if (pace.minDelay < 1 || pace.maxDelay < pace.minDelay) {
    throw new TarnError('usage', 'The minimum delay must be at least 1ms, and no more than the maximum.');
  }
  const eventsOf = (first: number, times: number[]) => {
    const starts = times.map((time, index) => ({ number: first + index, time }));
    return database.withSession((session) => eventsOfStarts(session, generator, starts));
  };

  let nextStart = clock.now();
  const end = nextStart + pace.duration;
  let started = 0;
  let waiting: GeneratedEvent[] = [];
  while (!signal?.aborted) {
    const now = Math.min(clock.now(), end);
    if (nextStart <= now && nextStart < end) {
      const times: number[] = [];
      for (const limit = Math.min(nextStart + WINDOW_MS, end); nextStart < limit;) {
        times.push(nextStart);
        nextStart += delayAfter(started + times.length, generator.values.seed, pace);
      }
      waiting = waiting.concat(await eventsOf(started, times)).sort((a, b) => a.arrivesAt - b.arrivesAt);
      started += times.length;
    }
    // After a pause, events wait for those of the starts that are still to be made.
    const isBehind = nextStart <= now && nextStart < end;
    const reached = isBehind ? nextStart : now;
    const due = waiting.splice(0, waiting.findLastIndex(({ arrivesAt }) => arrivesAt <= reached) + 1);
    if (due.length > 0) yield due;
    if (isBehind) continue;
    if (now === end) return;
    const wake = Math.min(waiting[0]?.arrivesAt ?? end, nextStart, end, now + WINDOW_MS);
    await clock.sleep(Math.max(0, wake - clock.now()), signal);
  }
}

/** Every event that follows from these starts, in the order of arrival. Times are epoch milliseconds. */
export async function eventsOfStarts(
  session: Session,
  generator: Generator,
  starts: readonly { number: number; time: number }[],
): Promise<GeneratedEvent[]> {
  const column = (key: 'number' | 'time') =>
    `unnest(${literalList(starts.map((start) => start[key]))}::BIGINT[])`;
  await session.defineView(
    STARTS,
    `SELECT ${column('number')} AS number, epoch_ms(${column('time')}) AS starts_at`,
  );
  return withEvents(session, generator, { starts: relation(STARTS) }, (select) =>
    session.rows<GeneratedEvent>(select),
  );
}

function delayAfter(number: number, seed: number, { minDelay, maxDelay }: Pace): number {
  const chance = createHash('sha256').update(`${seed}:${number}`).digest().readUInt32BE() / 2 ** 32;
  return Math.round(minDelay + chance * (maxDelay - minDelay));
}
