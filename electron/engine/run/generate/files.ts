import { createHash, randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { literal, subquery } from '../../compute/sql.ts';
import { addDays } from '../../days.ts';
import { TarnError } from '../../errors.ts';
import { checkedTarget } from '../../query/export/destination.ts';
import { claim } from '../../storage/claim.ts';
import { syncFile } from '../../storage/disk.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { listEntries } from '../../workspace/text-file.ts';
import { jsonLines, withEvents, type EventStream, type GeneratedEvent } from './events.ts';
import type { Generator } from './generator.ts';

/** A paced run's file holds the arrivals of this long. */
const FILE_SPAN_MS = 5000;

export interface GeneratedFile {
  path: string;
  events: number;
}

interface WriteOptions {
  signal?: AbortSignal;
  onFile?: (file: GeneratedFile) => void;
}

/** The days that the folder has from this generator, each with the digest of the values that made it. */
async function existingDays(folder: string, { name }: Generator): Promise<Map<string, string>> {
  const days = new Map<string, string>();
  for (const entry of await listEntries(folder)) {
    const [, owner, day, digest] = /^(.*)-(\d{4}-\d\d-\d\d)-([\da-f]{6})\.jsonl$/.exec(entry.name) ?? [];
    if (owner === name && day && digest) days.set(day, digest);
  }
  return days;
}

/** The day after the folder's last, or the generator's own start if it has none. */
export async function nextDay(folder: string, generator: Generator): Promise<string> {
  const last = [...(await existingDays(folder, generator)).keys()].at(-1);
  return last ? addDays(last, 1) : generator.start;
}

/** Writes a JSON Lines file for each day, or none if the folder already has one of the days. */
export async function writeDays(
  { root, database }: Lakehouse,
  generator: Generator,
  folder: string,
  { signal, onFile }: WriteOptions = {},
): Promise<void> {
  const existing = await existingDays(folder, generator);
  const days = Array.from({ length: generator.days }, (_, index) => addDays(generator.start, index));
  const taken = days.find((day) => existing.has(day));
  if (taken) {
    throw new TarnError('conflict', `${folder} already has events for ${taken}.`, {
      hint: 'Leave out --start to add later days, or choose another folder with --output.',
    });
  }
  const digest = createHash('sha256').update(JSON.stringify(generator.values)).digest('hex').slice(0, 6);
  for (const day of days) {
    // Events left over from the day before belong here only if that day was made from the same values.
    const portion = { day, continues: existing.get(addDays(day, -1)) === digest };
    const copy = (draft: string) =>
      database.withSession(
        (session) =>
          withEvents(session, generator, portion, async (select) => {
            const [written] = await session.rows<{ Count: string }>(
              `COPY (SELECT json FROM ${subquery(select)}) TO ${literal(draft)} (FORMAT csv, HEADER false, QUOTE '', ESCAPE '')`,
            );
            return Number(written?.Count);
          }),
        signal,
      );
    const file = await writeNew(root, folder, `${generator.name}-${day}-${digest}.jsonl`, copy);
    onFile?.(file);
    existing.set(day, digest);
  }
}

/** Writes a stream as a series of small files, each named for its first arrival. */
export async function writeStream(
  root: string,
  { name }: Generator,
  folder: string,
  stream: EventStream,
  onFile: WriteOptions['onFile'],
): Promise<void> {
  let held: GeneratedEvent[] = [];
  const heldSince = () => held[0]?.arrivesAt ?? 0;
  const flush = async () => {
    const time = new Date(heldSince()).toISOString().replace(/[:.]/g, '');
    const file = await writeNew(root, folder, `${name}-${time}.jsonl`, async (draft) => {
      await writeFile(draft, jsonLines(held));
      return held.length;
    });
    held = [];
    onFile?.(file);
  };
  for await (const events of stream) {
    held = held.concat(events);
    if ((held.at(-1)?.arrivesAt ?? 0) - heldSince() >= FILE_SPAN_MS) await flush();
  }
  if (held.length > 0) await flush();
}

/** The file appears only when it is whole, and never in the place of another. */
async function writeNew(
  root: string,
  folder: string,
  name: string,
  write: (draft: string) => Promise<number>,
): Promise<GeneratedFile> {
  const path = join(folder, name);
  await checkedTarget(root, path);
  await mkdir(folder, { recursive: true });
  const draft = join(folder, `.tarn-${randomUUID()}.part`);
  try {
    const events = await write(draft);
    await syncFile(draft);
    if ((await claim(draft, path)) === 'won') return { path, events };
    throw new TarnError('conflict', `Another process is writing ${path}.`, { hint: 'Let it finish.' });
  } finally {
    await rm(draft, { force: true });
  }
}
