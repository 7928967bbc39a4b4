import { stat } from 'node:fs/promises';
import { TarnError, type Problem } from '../../errors.ts';
import type { Origin } from '../../sources/files/provenance.ts';
import { explainFailure } from '../../sources/readers/failure.ts';
import type { ReadContext } from '../../sources/readers/part.ts';
import { readFiles } from '../../sources/readers/read-files.ts';
import type { SourceConfig } from '../../sources/source-config.ts';
import { MISSING, unless } from '../../storage/disk.ts';
import { cutSample } from './cut-sample.ts';

export interface ImportFile {
  path: string;
  /** What to call it in the inbox. */
  name: string;
}

export interface Inspected extends Origin {
  file: ImportFile;
  /** What was read: the file, or its first records. */
  path: string;
  isSample: boolean;
}

/** Reads the files as the source would, but only the start of a large one, unless it is among `whole`. */
export async function inspectFiles(
  files: readonly ImportFile[],
  config: SourceConfig,
  context: ReadContext,
  whole: readonly ImportFile[] = [],
) {
  const inspected: Inspected[] = [];
  const refused = new Map<Inspected, Problem>();
  for (const file of files) {
    const entry = { ...file, file, hash: '', isSample: false };
    inspected.push(entry);
    try {
      await requireFile(file.path);
      const sample = whole.includes(file) ? undefined : await cutSample(file.path, context);
      if (sample) Object.assign(entry, { path: sample, isSample: true });
    } catch (error) {
      refused.set(entry, explainFailure(error));
    }
  }
  const sound = inspected.filter((entry) => !refused.has(entry));
  const read = await readFiles(sound, { ...config.files, keep: config.keep }, context);
  return { ...read, inspected, unreadable: new Map([...refused, ...read.unreadable]) };
}

async function requireFile(path: string): Promise<void> {
  const stats = await unless(MISSING, stat(path));
  if (!stats) throw new TarnError('invalid', 'There is no such file.', { hint: 'Check the path.' });
  if (stats.isDirectory())
    throw new TarnError('invalid', 'This is a folder.', { hint: 'Name the files that are in it.' });
  if (!stats.isFile())
    throw new TarnError('invalid', 'This is a pipe, socket or device.', { hint: 'Save its data as a file.' });
}
