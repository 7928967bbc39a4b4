import { rm } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { cancelled, TarnError, type Problem } from '../../errors.ts';
import { isMarked } from '../../sources/files/provenance.ts';
import { explainFailure } from '../../sources/readers/failure.ts';
import type { Detected } from '../../sources/readers/part.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import type { RunRequest } from '../prepare.ts';
import { withScratch } from '../scratch-folder.ts';
import { optionsMarkOf } from '../source/reread.ts';
import type { RunRecord } from '../record/run-record.ts';
import { runPipelines } from '../run.ts';
import { readAccounts, type ImportColumn, type Reject } from './accounts.ts';
import { declareSource } from './declare.ts';
import { findDestination, type Choices, type Destination, type DestinationRequest } from './destination.ts';
import { openInbox, type Placement } from './inbox-copy.ts';
import { inspectFiles, type ImportFile } from './inspect.ts';

export interface ImportRequest extends DestinationRequest {
  files: readonly ImportFile[];
}

export interface FileAccount {
  /** The path that was given. */
  file: string;
  /** `replaced` was loaded before, with other options. `unchanged` was loaded before, and adds nothing. */
  status: 'loaded' | 'replaced' | 'unchanged' | 'failed';
  /** Its copy, relative to the workspace. */
  inbox?: string;
  rows: number;
  loaded: number;
  rejected: number;
  detected?: Detected;
  error?: Problem;
}

export interface ImportReport {
  table: TableName;
  pipeline: string;
  /** The totals of `files`: `rows` = `loaded` + `rejected`. */
  rows: number;
  loaded: number;
  rejected: number;
  files: FileAccount[];
  /** What is saved with the source. */
  options: Choices;
  columns: ImportColumn[];
  rejects: Reject[];
  warnings: Problem[];
  /** The pipeline.yml that was written, if one was. */
  saved?: string;
}

export interface ImportOptions {
  signal?: AbortSignal;
  /** Runs the source, waiting for its turn. */
  execute?: (request: RunRequest) => Promise<RunRecord>;
}

interface Entry {
  file: ImportFile;
  detected?: Detected;
  place?: Placement;
  isCopied?: boolean;
  error?: Problem;
}

/** Puts files in the inbox of a source, declaring it if need be, and runs it. What loads nothing leaves nothing behind. */
export async function importFiles(
  lakehouse: Lakehouse,
  request: ImportRequest,
  {
    signal,
    execute = (run) => runPipelines(lakehouse, run, { signal, unattended: true }),
  }: ImportOptions = {},
): Promise<ImportReport> {
  const destination = await findDestination(lakehouse, request);
  const { table, pipeline } = destination;
  const readMarks = async () =>
    (await lakehouse.lake.table(table).latest())?.marks ?? new Map<string, number>();
  const before = await readMarks();
  const entries = await screen(lakehouse, destination, request.files, signal);
  const findPlace = await openInbox(lakehouse.root, destination, before, signal);
  await forEachSound(entries, async (entry) => void (entry.place = await findPlace(entry.file)));

  const names = entries.flatMap(({ place }) => place?.name ?? []);
  // The choices are saved first, since a file trigger may load a copy the moment that it lands.
  const declared = names.length > 0 ? await declareSource(lakehouse.root, destination, names) : undefined;
  // Without an option given, a file stays as it was loaded: the saved ones may have been meant for a later file.
  const reread = Object.values(request.options ?? {}).some((value) => value !== undefined) ? names : [];
  let after = before;
  let warnings: Problem[] = [];
  try {
    await forEachSound(entries, async (entry) => void (entry.isCopied = await entry.place?.copy()));
    if (names.length > 0) warnings = runWarnings(await execute({ pipeline, only: [table], reread }), names);
  } catch (error) {
    if (isDeepStrictEqual(before, await readMarks())) await declared?.undo();
    throw error;
  } finally {
    after = await readMarks();
    for (const { place, isCopied } of entries)
      if (place && isCopied && !isMarked(after, place)) await rm(place.path, { force: true });
  }

  const inboxOf = ({ name }: { name: string }) => `inbox/${pipeline}/${name}`;
  const isNews = (place: Placement) =>
    isMarked(after, place) &&
    (!isMarked(before, place) || optionsMarkOf(before, place.name) !== optionsMarkOf(after, place.name));
  const places = entries.flatMap(({ place }) => place ?? []);
  const { columns, rejects, countsOf } = await readAccounts(lakehouse, table, places.filter(isNews), signal);
  const files = entries.map(({ file, place, detected, error }): FileAccount => {
    const empty = { file: file.path, rows: 0, loaded: 0, rejected: 0 };
    if (!place || !isMarked(after, place)) {
      const warning = warnings.find((each) => place && each.file === inboxOf(place));
      warnings = warnings.filter((each) => each !== warning);
      return {
        ...empty,
        status: 'failed',
        error: { ...(error ?? warning ?? notTaken(table)), file: file.path },
      };
    }
    const known = { ...empty, inbox: inboxOf(place), detected };
    const isFirst = places.find(({ name }) => name === place.name) === place;
    if (!isFirst || !isNews(place)) return { ...known, status: 'unchanged' };
    if (place.namesake) warnings.push(namesakeWarning(inboxOf(place), place.namesake));
    const { loaded, rejected } = countsOf(place);
    const status = isMarked(before, place) ? 'replaced' : 'loaded';
    return { ...known, status, rows: loaded + rejected, loaded, rejected };
  });
  // Choices under which nothing could be read must not spoil the files to come.
  const isKept = destination.isNew || files.some(({ error }) => !error) || !isDeepStrictEqual(before, after);
  if (!isKept) await declared?.undo();
  const total = (key: 'rows' | 'loaded' | 'rejected') => files.reduce((sum, file) => sum + file[key], 0);
  const totals = { rows: total('rows'), loaded: total('loaded'), rejected: total('rejected') };
  const [options, saved] = isKept ? [destination.choices, declared?.file] : [destination.saved];
  return { table, pipeline, ...totals, files, options, columns, rejects, warnings, saved };
}

/** Finds the files that cannot be read at all, before anything is written for them. */
function screen(
  { root, database }: Lakehouse,
  { config }: Destination,
  files: readonly ImportFile[],
  signal: AbortSignal | undefined,
): Promise<Entry[]> {
  return database.withSession(async (session) => {
    const read = await withScratch(root, (scratchDirectory) =>
      inspectFiles(files, config, { session, scratchDirectory }),
    );
    return read.inspected.map((each) => ({
      file: each.file,
      detected: read.detected.get(each),
      // A sample may fail only because it is cut.
      error: each.isSample ? undefined : read.unreadable.get(each),
    }));
  }, signal);
}

/** One file's fault holds back no other. */
async function forEachSound(entries: Entry[], work: (entry: Entry) => Promise<void>): Promise<void> {
  for (const entry of entries.filter(({ error }) => !error))
    await work(entry).catch((error: unknown) => (entry.error = explainFailure(error)));
}

/** Throws the run's failure, if it has one. */
export function requireSuccess(run: RunRecord): RunRecord {
  const failure = run.error ?? run.steps.find(({ error }) => error)?.error;
  if (failure) {
    const { code, message, ...details } = failure;
    throw new TarnError(code, message, details);
  }
  if (run.status !== 'success') throw cancelled();
  return run;
}

function runWarnings(run: RunRecord, names: readonly string[]): Problem[] {
  const { steps } = requireSuccess(run);
  const others = steps.flatMap(({ inputs }) => inputs).filter(({ name }) => !names.includes(name));
  const also = others.slice(0, 1).map(({ name }) => ({
    message: `The source also read ${name}${others.length > 1 ? ` and ${others.length - 1} more` : ''} from its inbox.`,
  }));
  return [...steps.flatMap(({ warnings }) => warnings), ...also];
}

function notTaken(table: TableName): Problem {
  return {
    message: `The source ${table} does not take this file.`,
    hint: 'Look at files.path and files.match in its pipeline.yml, or import under another name.',
  };
}

function namesakeWarning(file: string, namesake: string): Problem {
  return {
    file,
    message: `A different ${namesake} was there first. Its rows stay, beside those of this file.`,
  };
}
