import { join } from 'node:path';
import type { SparkSession } from '../../compute/spark/session.ts';
import { TarnError, type Problem } from '../../errors.ts';
import { toBatches } from '../files/file-batches.ts';
import { stageSurveyed, surveyFiles } from '../files/file-source.ts';
import { HashCache } from '../files/hash-cache.ts';
import { type InboxFile, stampOf } from '../files/inbox.ts';
import { isMarked } from '../files/provenance.ts';
import { explainFailure } from '../readers/failure.ts';
import type { SourceConfig } from '../source-config.ts';
import type { SourceContext, SourceRead } from '../source.ts';
import { inspectFiles, type Inspection, requireReadable } from './inspect.ts';
import { NeedsLocal } from './needs-local.ts';
import { sparkOpener } from './open-file.ts';
import { sparkDialect } from './sql.ts';

export interface SparkAccess {
  /** Called only if the inbox has something new. */
  open(): Promise<SparkSession>;
  /** A SELECT, for that session, of the rows that the table has. */
  scanTable(): Promise<string>;
}

/** What is new in the inbox, as batches for Spark to write, or why the local readers must take it. */
export async function readInboxOnSpark(
  config: SourceConfig,
  context: SourceContext,
  access: SparkAccess,
): Promise<{ read: SourceRead } | { staysLocal: string }> {
  const listing = await context.inbox.list(config.files?.path);
  const cache = await HashCache.open(context.cacheDirectory, context.session.signal);
  const skipped = new Map(listing.failures.map(({ name, error }) => [name, explainFailure(error)]));
  let files = ((await context.admit?.(listing.files)) ?? listing.files).filter((file) => {
    const hash = cache.recall(file);
    return !hash || !isMarked(context.table.marks, cache.remember(file, hash));
  });
  const inspections = new Map<string, Inspection>();
  for (;;) {
    try {
      const read = await readFiles(files, {
        config,
        context,
        access,
        cache,
        inspections,
        skipped: new Map(skipped),
      });
      await cache.save();
      return { read };
    } catch (error) {
      if (!(error instanceof NeedsLocal)) throw error;
      const doubted = files.filter(({ path }) => error.paths.includes(path));
      if (doubted.length === 0) return { staysLocal: error.message };
      // A file that gives no rows here either stays in the inbox for good, and must not keep every later load local.
      for (const file of doubted) {
        const cacheDirectory = join(context.scratchDirectory, 'trial');
        const surveyed = await surveyFiles([file], {
          cacheDirectory,
          marks: context.table.marks,
          signal: context.session.signal,
        });
        const trial = await stageSurveyed(surveyed, config, context);
        if (trial.parts.length > 0) return { staysLocal: `${file.name} ${error.message}` };
        for (const [name, problem] of surveyed.skipped) skipped.set(name, problem);
      }
      files = files.filter((file) => !doubted.includes(file));
    }
  }
}

interface Attempt {
  config: SourceConfig;
  context: SourceContext;
  access: SparkAccess;
  cache: HashCache;
  /** By path, and kept from one attempt to the next. */
  inspections: Map<string, Inspection>;
  skipped: Map<string, Problem>;
}

async function readFiles(files: readonly InboxFile[], attempt: Attempt): Promise<SourceRead> {
  const { config, context, access, cache, inspections, skipped } = attempt;
  if (files.length === 0)
    return {
      inputs: [],
      warnings: (await stageSurveyed({ pending: [], skipped, cache }, config, context)).warnings,
    };
  requireReadable(files);
  const spark = await access.open();
  const { marks } = context.table;
  const unseen = files.filter(({ path }) => !inspections.has(path));
  for (const [path, inspection] of await inspectFiles(spark, unseen, marks))
    inspections.set(path, inspection);
  const inspectionOf = ({ path }: InboxFile) => {
    const inspection = inspections.get(path);
    if (!inspection) throw new TarnError('internal', `${path} was not inspected.`);
    return inspection;
  };
  const pending = files
    .map((file) => cache.remember(file, inspectionOf(file).hash))
    .filter((file) => !isMarked(marks, file));

  const open = sparkOpener(spark, { ...config.files, keep: config.keep }, context);
  const { parts, warnings } = await stageSurveyed({ pending, skipped, cache }, config, context, (file) =>
    open(file.path, inspectionOf(file)),
  );
  if (parts.length === 0) return { inputs: [], warnings };
  const table = { ...context.table, scan: () => access.scanTable() };
  const read = await toBatches(parts, config, { ...context, table, dialect: sparkDialect(spark) }).catch(
    (error: unknown) => {
      // Such as an expression under add_columns that only DuckDB knows.
      throw error instanceof TarnError && error.code === 'invalid'
        ? new NeedsLocal(`on Spark, ${error.message}`)
        : error;
    },
  );
  const taken = pending.filter(({ name }) => !skipped.has(name));
  const onSpark = { session: spark, requireSteady: () => requireSteady(taken, config, context) };
  return {
    inputs: read.inputs,
    warnings: [...warnings, ...read.warnings],
    loaded: read.loaded && { ...read.loaded, onSpark },
    rejected: read.rejected && { ...read.rejected, onSpark },
  };
}

/** Spark reads a file once to hash it and again to write its rows, so the file must not have changed in between. */
async function requireSteady(
  files: readonly InboxFile[],
  config: SourceConfig,
  { inbox }: SourceContext,
): Promise<void> {
  const stamps = new Map(
    (await inbox.list(config.files?.path)).files.map(({ name, stats }) => [name, stampOf(stats)]),
  );
  const changed = files.find(({ name, stats }) => stamps.get(name) !== stampOf(stats));
  if (!changed) return;
  throw new TarnError('conflict', 'The file changed while Spark was loading it.', {
    file: `${inbox.address}/${changed.name}`,
    hint: 'Nothing was published. Run again once it is complete.',
  });
}
