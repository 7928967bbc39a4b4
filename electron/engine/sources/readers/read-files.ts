import type { Problem } from '../../errors.ts';
import { forEachLimited } from '../concurrency.ts';
import { explainFailure } from './failure.ts';
import { openFile } from './open-file.ts';
import type { Part, ReadContext, Reading, ReadOptions } from './part.ts';

export interface FilesRead<File> {
  parts: Part<File>[];
  /** Files that give no rows at all, and why. */
  unreadable: Map<File, Problem>;
}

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
): Promise<FilesRead<File>> {
  const result: FilesRead<File> = { parts: [], unreadable: new Map() };
  const readings = new Map<File, Reading>();
  await forEachLimited(files, async (file) => {
    try {
      readings.set(file, await openFile(file.path, options, context));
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
    while (group.length > 0) await stageJobs(group.splice(0, FILES_PER_PART), result, context);
  }
  return result;
}

/** Stages the files together, and halves a list that fails until the file at fault stands alone. */
async function stageJobs<File>(
  jobs: Job<File>[],
  result: FilesRead<File>,
  context: ReadContext,
): Promise<void> {
  const [first] = jobs;
  if (!first) return;
  let part: Part<File>;
  try {
    part = await stagePart(first.reading, jobs, context);
  } catch (error) {
    const problem = explainFailure(error);
    const { file, reading } = first;
    if (jobs.length > 1) {
      await stageJobs(jobs.slice(0, jobs.length >> 1), result, context);
      await stageJobs(jobs.slice(jobs.length >> 1), result, context);
    } else if (reading.onFailure) await stageJobs([{ file, reading: reading.onFailure }], result, context);
    else result.unreadable.set(file, problem);
    return;
  }

  const remaining: Job<File>[] = [];
  for (const [index, job] of jobs.entries()) {
    const reading = part.accounts[index]?.rejected ? job.reading.onRejects : undefined;
    const attempt: FilesRead<File> = { parts: [], unreadable: new Map() };
    if (reading) await stageJobs([{ file: job.file, reading }], attempt, context);
    if (attempt.parts.length > 0) result.parts.push(...attempt.parts);
    else remaining.push({ ...job, reading: { ...job.reading, onRejects: undefined } });
  }
  if (remaining.length === jobs.length) result.parts.push(part);
  else await stageJobs(remaining, result, context);
}

async function stagePart<File>(
  reading: Reading,
  jobs: Job<File>[],
  context: ReadContext,
): Promise<Part<File>> {
  const paths = jobs.map((job) => job.reading.path);
  const { counts, ...staged } = await reading.stage(paths, context);
  const accounts = jobs.map(({ file }, index) => ({ file, loaded: 0, rejected: 0, ...counts.get(index) }));
  return { ...staged, accounts };
}
