import type { Problem } from '../../errors.ts';
import { forEachLimited } from '../concurrency.ts';
import type { Fields } from '../typing/columns.ts';
import { TEXT } from '../typing/shape.ts';
import { explainFailure } from './failure.ts';
import { openFile } from './open-file.ts';
import type { Ambiguity, Detected, Part, Payload, ReadContext, Reading, ReadOptions } from './part.ts';
import { placeRemarks } from './place-remarks.ts';

export interface FilesRead<File> {
  parts: Part<File>[];
  /** Files that give no rows at all, and why. */
  unreadable: Map<File, Problem>;
  detected: Map<File, Detected>;
  ambiguities: Map<File, Ambiguity[]>;
  notes: Map<File, Problem[]>;
}

type Staging = ReadContext & { options: ReadOptions };

interface Job<File> {
  file: File;
  reading: Reading;
}

/** Bounds the work that one bad file makes DuckDB repeat, and the length of the SQL. */
const FILES_PER_PART = 500;

/** Stages the records of any mix of files. Alike files share one query, which is what makes small ones quick. */
export async function readFiles<File extends { path: string }>(
  files: readonly File[],
  options: ReadOptions,
  context: ReadContext,
  open: (file: File) => Promise<Reading> = ({ path }) => openFile(path, options, context),
): Promise<FilesRead<File>> {
  const result: FilesRead<File> = {
    parts: [],
    unreadable: new Map(),
    detected: new Map(),
    ambiguities: new Map(),
    notes: new Map(),
  };
  const readings = new Map<File, Reading>();
  await forEachLimited(files, async (file) => {
    try {
      readings.set(file, await open(file));
    } catch (error) {
      result.unreadable.set(file, explainFailure(error));
    }
  });

  const groups = new Map<string, Job<File>[]>();
  for (const file of files) {
    const reading = readings.get(file);
    if (!reading) continue;
    const group = groups.get(reading.layout) ?? [];
    group.push({ file, reading });
    groups.set(reading.layout, group);
  }
  for (const group of groups.values()) {
    while (group.length > 0)
      await stageJobs(group.splice(0, FILES_PER_PART), result, { ...context, options });
  }
  return result;
}

/** What there is to tell about a file that was read. */
export function warningsOf<File>({ ambiguities, notes }: FilesRead<File>, file: File): Problem[] {
  const open = (ambiguities.get(file) ?? []).map(({ line, message, hint, option }) => ({
    line,
    message: option === 'decimal' || option === 'date_order' ? `${message} It stays text.` : message,
    hint,
  }));
  return [...open, ...(notes.get(file) ?? [])];
}

/** Stages the files together, and halves a list that fails until the file at fault stands alone. */
async function stageJobs<File>(jobs: Job<File>[], result: FilesRead<File>, context: Staging): Promise<void> {
  const [first] = jobs;
  if (!first) return;
  const { file, reading } = first;
  try {
    await stageTogether(reading, jobs, result, context);
  } catch (error) {
    const problem = explainFailure(error);
    if (jobs.length > 1) {
      await stageJobs(jobs.slice(0, jobs.length >> 1), result, context);
      await stageJobs(jobs.slice(jobs.length >> 1), result, context);
    } else if (reading.onFailure) await stageJobs([{ file, reading: reading.onFailure }], result, context);
    else result.unreadable.set(file, problem);
  }
}

async function stageTogether<File>(
  reading: Reading,
  jobs: Job<File>[],
  result: FilesRead<File>,
  context: Staging,
): Promise<void> {
  const paths = jobs.map((job) => job.reading.path);
  const { rows, rejects, counts, payload, damaged } = await reading.stage(paths, context);

  const remaining: Job<File>[] = [];
  const retried: FilesRead<File> = { ...result, parts: [], unreadable: new Map() };
  for (const [
    index,
    {
      file,
      reading: { onRejects, ...own },
    },
  ] of jobs.entries()) {
    const isRetried = onRejects && counts.get(index)?.rejected && !damaged?.has(index);
    if (isRetried) await stageJobs([{ file, reading: onRejects }], retried, context);
    if (!isRetried || retried.unreadable.has(file)) remaining.push({ file, reading: own });
  }
  if (retried.parts.length > 0) {
    result.parts.push(...retried.parts);
    return stageJobs(remaining, result, context);
  }

  const fields = await keptFields(rows, payload, context);
  for (const [index, job] of jobs.entries()) {
    const { detected, notes, ambiguities } = await placeRemarks(job.reading, fields, index);
    result.detected.set(job.file, detected);
    if (notes.length > 0) result.notes.set(job.file, notes);
    if (ambiguities.length > 0) result.ambiguities.set(job.file, ambiguities);
  }
  result.parts.push({
    fields,
    rejects,
    accounts: jobs.map(({ file }, index) => ({ file, loaded: 0, rejected: 0, ...counts.get(index) })),
  });
}

/** The fields that `keep` asks for. */
export async function keptFields(
  rows: string,
  payload: Payload,
  { session, options }: Staging,
): Promise<Fields> {
  if (options.keep !== 'record' && options.keep !== 'raw') return payload.fields(session, rows, options);
  return {
    fields: [{ name: options.keep === 'raw' ? 'raw_payload' : 'record', shape: TEXT }],
    convert: () => ({ rows, values: [`(${payload.record})::STRING`] }),
  };
}
