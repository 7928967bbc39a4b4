import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { TarnError } from '../../errors.ts';
import { emptySelect } from '../../sources/complete-rows.ts';
import { toBatches } from '../../sources/files/file-batches.ts';
import { scratchPath } from '../../sources/readers/bytes.ts';
import { readFiles } from '../../sources/readers/read-files.ts';
import type { SourceConfig } from '../../sources/source-config.ts';
import type { Batch, SourceContext, SourceRead, Target } from '../../sources/source.ts';
import { jsonLines } from '../generate/events.ts';
import type { Generator } from '../generate/generator.ts';
import { eventsOfStarts } from '../generate/paced.ts';
import { GENERATED_SINCE_MARK, GENERATED_UNTIL_MARK } from '../model/marks.ts';
import { noteStreamedSample, SAMPLE } from '../sample/sample.ts';

// A streamed generator keeps nothing in memory. It starts something in each second of the clock, at an instant that
// follows from the seed, and a batch holds the events that arrived since the time recorded in the last commit.

/** How long after its start an event may arrive. */
const LONGEST_WAKE_MS = 600_000;
/** A stream begins this far in the past, so that its first batch has something to chart. */
const HEAD_START_MS = 300_000;

export interface GeneratedFeed {
  kind: 'generator';
  generator: Generator;
  now: number;
  interval: number;
}

/** Epoch milliseconds, of which the first is left out. */
type Span = [after: number, until: number];

/** The generator's events that have arrived since the table's last batch, read as a JSON Lines file would be. */
export async function readGenerated(
  config: SourceConfig,
  context: SourceContext,
  { generator, now, interval }: GeneratedFeed,
): Promise<SourceRead> {
  const before = stretchOf(context.table) ?? [now - HEAD_START_MS, now - HEAD_START_MS];
  // Rejects that are ahead tell of a crash, and the same batch again is one that they know.
  const [, ahead = 0] = stretchOf(context.rejects) ?? [];
  const until = ahead > before[1] ? ahead : now;
  // After a long stop, what had been started comes to its end, and the time between stays empty.
  const isUnbroken = until - before[1] <= interval + LONGEST_WAKE_MS;
  const resumed = isUnbroken ? before[1] : until - HEAD_START_MS;
  const starts = [
    ...startsIn([Math.max(before[0], before[1] - LONGEST_WAKE_MS), before[1]], generator),
    ...startsIn([resumed, until], generator),
  ];
  const made = starts.length > 0 ? await eventsOfStarts(context.session, generator, starts) : [];
  const events = made.filter(({ arrivesAt }) => arrivesAt > before[1] && arrivesAt <= until);
  const stretch: Span = [isUnbroken ? before[0] : resumed, until];
  if (events.length === 0) {
    if (isUnbroken && stretchOf(context.table)) return { inputs: [], warnings: [] };
    // A new stretch is recorded all the same, or events that arrive long after their start would never be reached.
    const empty = { select: await emptySelect(config, context), rows: 0, marks: new Map<string, number>() };
    return { inputs: [], warnings: [], loaded: marked(empty, stretch) };
  }

  const text = jsonLines(events);
  const origin = {
    kind: 'reply' as const,
    name: `${SAMPLE}/stream/${generator.name}`,
    hash: createHash('sha256').update(`${until}\n${text}`).digest('hex'),
    path: scratchPath(context),
  };
  await writeFile(origin.path, text);
  const { parts, unreadable } = await readFiles([origin], { format: 'jsonl', keep: config.keep }, context);
  const [problem] = unreadable.values();
  if (problem) throw new TarnError('invalid', problem.message, { file: generator.template.file });

  await noteStreamedSample(context.workspaceRoot, generator.pipeline);
  const read = await toBatches(parts, config, context);
  return { ...read, loaded: marked(read.loaded, stretch), rejected: marked(read.rejected, stretch) };
}

/** The latest unbroken time for which the table has been fed. */
function stretchOf({ marks }: Target): Span | undefined {
  const until = marks.get(GENERATED_UNTIL_MARK);
  return until === undefined ? undefined : [marks.get(GENERATED_SINCE_MARK) ?? until, until];
}

function marked(batch: Batch | undefined, [since, until]: Span): Batch | undefined {
  if (!batch) return undefined;
  const marks = new Map(batch.marks).set(GENERATED_SINCE_MARK, since).set(GENERATED_UNTIL_MARK, until);
  return { ...batch, marks };
}

function startsIn([after, until]: Span, { values }: Generator) {
  const starts: { number: number; time: number }[] = [];
  for (let number = Math.floor(after / 1000); number * 1000 <= until; number++) {
    const chance = createHash('sha256').update(`${values.seed}:${number}`).digest().readUInt32BE();
    const time = number * 1000 + (chance % 1000);
    if (time > after && time <= until) starts.push({ number, time });
  }
  return starts;
}
