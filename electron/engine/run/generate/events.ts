import type { Session } from '../../compute/session.ts';
import { identifier, literal, subquery } from '../../compute/sql.ts';
import { addDays } from '../../days.ts';
import { TarnError } from '../../errors.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { withQuery } from '../bind.ts';
import type { Generator } from './generator.ts';
import { standaloneQuery } from './standalone-query.ts';

const ARRIVAL = '_arrives_at';

export interface GeneratedEvent {
  /** Epoch milliseconds. */
  arrivesAt: number;
  /** The value of the generator's `key` column, for a sink that keeps related events together. */
  key: string | null;
  json: string;
}

/** Batches of events in the order of their arrival. A sink is anything that reads one. */
export type EventStream = AsyncIterable<GeneratedEvent[]>;

/** What a template is asked for: one day's arrivals, or all that follows from the rows of the table `starts`. */
export type Portion = { day: string; continues: boolean } | { starts: string };

/** Gives `work` a SELECT of a portion's `GeneratedEvent`s, in an order that no thread count changes. */
export function withEvents<T>(
  session: Session,
  { pipeline, template, values, key }: Generator,
  portion: Portion,
  work: (select: string) => Promise<T>,
): Promise<T> {
  const query = standaloneQuery(pipeline, template, values, {
    day: null,
    continues: false,
    starts: null,
    ...portion,
  });
  return withQuery(session, query, async (select) => {
    const names = (await session.describe(select)).map(({ name }) => name);
    const missing = [ARRIVAL, key ?? ARRIVAL].find((name) => !names.includes(name));
    if (missing) {
      throw new TarnError('invalid', `The generator gives no column ${missing}.`, {
        file: template.file,
        hint: `It needs ${ARRIVAL}, a TIMESTAMP, and the column that its YAML file names as key.`,
      });
    }
    // concat_ws passes over NULLs, which leaves those members out.
    const members = names
      .filter((name) => name !== ARRIVAL)
      .map((name) => `${literal(`${JSON.stringify(name)}:`)} || to_json(event.${identifier(name)})`);
    return work(`
      SELECT
        epoch_ms(event.${ARRIVAL})::DOUBLE AS "arrivesAt",
        ${key ? `event.${identifier(key)}` : 'NULL'}::VARCHAR AS key,
        '{' || concat_ws(',', ${members.join(', ')}) || '}' AS json
      FROM ${subquery(select)} AS event
      ORDER BY 1, 3`);
  });
}

/** Every event of the generator's days, as fast as the reader takes them. */
export async function* dailyEvents(
  { database }: Lakehouse,
  generator: Generator,
  signal?: AbortSignal,
): EventStream {
  const session = await database.openSession(signal);
  try {
    for (let index = 0; index < generator.days; index++) {
      const portion = { day: addDays(generator.start, index), continues: index > 0 };
      const result = await withEvents(session, generator, portion, (select) =>
        session.use((connection) => connection.stream(select)),
      );
      for (;;) {
        const chunk = await session.use(() => result.fetchChunk());
        if (!chunk?.rowCount) break;
        yield chunk.getRows().map(([arrivesAt, key, json]) => ({
          arrivesAt: Number(arrivesAt),
          key: typeof key === 'string' ? key : null,
          json: String(json),
        }));
      }
    }
  } finally {
    await session.close();
  }
}

export function jsonLines(events: readonly GeneratedEvent[]): string {
  return events.map(({ json }) => `${json}\n`).join('');
}
