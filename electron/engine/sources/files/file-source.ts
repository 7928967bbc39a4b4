import type { Problem } from '../../errors.ts';
import { forEachLimited } from '../concurrency.ts';
import { explainFailure } from '../readers/failure.ts';
import type { Part, Reading } from '../readers/part.ts';
import type { SourceConfig } from '../source-config.ts';
import type { SourceContext, StagedInputs, Survey } from '../source.ts';
import { filesToHoldBack } from '../typing/hold-back.ts';
import { HashCache, type HashedFile } from './hash-cache.ts';
import { byName, readablePath, type InboxFile } from './inbox.ts';
import { isMarked } from './provenance.ts';

export interface Surveyed {
  pending: HashedFile[];
  /** By name. */
  skipped: Map<string, Problem>;
  cache: HashCache;
}

const CHANGING: Problem = {
  message: 'The file changed while it was being read.',
  hint: 'Run again once it is complete.',
};

/** The files of the pipeline's inbox that have no mark yet, and those that could not even be hashed. */
export async function surveyInbox(config: SourceConfig, survey: Survey) {
  const { files, failures } = await survey.inbox.list(config.files?.path);
  const surveyed = await surveyFiles((await survey.admit?.(files)) ?? files, survey);
  for (const { name, error } of failures) surveyed.skipped.set(name, explainFailure(error));
  return surveyed;
}

export async function surveyFiles(
  files: readonly InboxFile[],
  survey: Pick<Survey, 'cacheDirectory' | 'marks' | 'signal'>,
): Promise<Surveyed> {
  const cache = await HashCache.open(survey.cacheDirectory, survey.signal);
  const skipped = new Map<string, Problem>();
  const pending: HashedFile[] = [];
  await forEachLimited(files, async (file) => {
    try {
      const hashed = await cache.hash(file);
      if (!isMarked(survey.marks, hashed)) pending.push(hashed);
    } catch (error) {
      skipped.set(file.name, explainFailure(error));
    }
  });
  return { pending: pending.sort(byName), skipped, cache };
}

export async function readInbox(config: SourceConfig, context: SourceContext): Promise<StagedInputs> {
  const survey = { ...context, marks: context.table.marks, signal: context.session.signal };
  const surveyed = await surveyInbox(config, survey);
  const staged = await stageSurveyed(surveyed, config, context);
  await surveyed.cache.save();
  return staged;
}

/** `open` is for readers that are not on this machine, and so need no copy of a file. */
export async function stageSurveyed(
  surveyed: Surveyed,
  config: SourceConfig,
  context: SourceContext,
  open?: (file: HashedFile) => Promise<Reading>,
): Promise<StagedInputs> {
  const { pending, skipped } = surveyed;
  const { parts, told } =
    pending.length > 0 ? await readPending(surveyed, config, context, open) : { parts: [], told: [] };

  const warnings = [...skipped]
    .map(([name, problem]) => ({ name, problem: { ...problem, message: `Not loaded. ${problem.message}` } }))
    .concat(told)
    .sort(byName)
    .map(({ name, problem }) => ({
      ...problem,
      file: [context.inbox.address, name].filter(Boolean).join('/'),
    }));
  return { parts, warnings };
}

/** Adds the files that give no rows to `skipped`. */
async function readPending(
  { pending, cache, skipped }: Surveyed,
  config: SourceConfig,
  context: SourceContext,
  open?: (file: HashedFile) => Promise<Reading>,
): Promise<{ parts: Part<HashedFile>[]; told: { name: string; problem: Problem }[] }> {
  context.progress(`Reading ${pending.length === 1 ? '1 file' : `${pending.length} files`}`);
  const { readFiles, warningsOf } = await import('../readers/read-files.ts');
  if (!open) await forEachLimited(pending, async (file) => void (file.path = await readablePath(file)));
  const told = [];
  const sound: Part<HashedFile>[] = [];
  for (let files = pending; files.length > 0;) {
    const read = await readFiles(files, { ...config.files, keep: config.keep }, context, open);
    const { parts, unreadable } = read;
    for (const [{ name }, problem] of unreadable) skipped.set(name, problem);
    for (const [file, reason] of filesToHoldBack(parts, config, context.table)) {
      const { line, hint } =
        read.ambiguities.get(file)?.find(({ message }) => message.endsWith(reason)) ?? {};
      skipped.set(file.name, {
        line,
        message: `${reason} The column has a type, which it would lose.`,
        hint,
      });
    }
    // The rows are staged by now, so a file that passes this check can no longer affect them.
    await forEachLimited(files, async (file) => {
      if (!(await cache.isUnchanged(file))) skipped.set(file.name, CHANGING);
    });
    // Files staged together with one that is left out are read again, so that it leaves no trace in their types.
    files = [];
    for (const part of parts) {
      const steady = part.accounts.map(({ file }) => file).filter(({ name }) => !skipped.has(name));
      if (steady.length < part.accounts.length) files.push(...steady);
      else {
        sound.push(part);
        told.push(
          ...steady.flatMap((file) =>
            warningsOf(read, file).map((problem) => ({ name: file.name, problem })),
          ),
        );
      }
    }
  }
  return { parts: sound, told };
}
