import type { Session } from '../../compute/session.ts';
import { identifiers, subquery } from '../../compute/sql.ts';
import type { Problem } from '../../errors.ts';
import { toBatches } from '../../sources/files/file-batches.ts';
import type { Ambiguity, Detected, ReadContext } from '../../sources/readers/part.ts';
import type { Target } from '../../sources/source.ts';
import { withScratch } from '../scratch-folder.ts';
import { dataColumns, firstRejects, type ImportColumn, type Reject } from './accounts.ts';
import type { Destination } from './destination.ts';
import { inspectFiles, type ImportFile } from './inspect.ts';

export interface FilePreview {
  name: string;
  /** Whether the counts are those of the file's first records only. */
  isSample: boolean;
  loaded: number;
  rejected: number;
  detected?: Detected;
  error?: Problem;
}

export interface ImportPreview {
  files: FilePreview[];
  columns: ImportColumn[];
  rejects: Reject[];
  ambiguities: Ambiguity[];
  notes: Problem[];
}

const ROWS_SHOWN = 1000;

const NO_TABLE: Target = {
  columns: [],
  marks: new Map(),
  scan: () => Promise.resolve('SELECT NULL WHERE false'),
};

/** What an import would read. `select` gives the first rows for as long as the session lasts. */
export function previewImport(
  root: string,
  session: Session,
  { config }: Destination,
  files: readonly ImportFile[],
): Promise<ImportPreview & { select: string }> {
  return withScratch(root, async (scratchDirectory) => {
    const context = { session, scratchDirectory };
    const read = await inspectOrReadWhole(files, config, context);
    const accounts = read.parts.flatMap((part) => part.accounts);
    const named = <T>(problems: Map<{ name: string }, T[]>) =>
      [...problems].flatMap(([{ name }, list]) => list.map((problem) => ({ ...problem, file: name })));
    const preview = {
      files: read.inspected.map((entry) => {
        const { loaded = 0, rejected = 0 } = accounts.find(({ file }) => file === entry) ?? {};
        const [detected, error] = [read.detected.get(entry), read.unreadable.get(entry)];
        return { name: entry.name, isSample: entry.isSample, loaded, rejected, detected, error };
      }),
      ambiguities: named(read.ambiguities),
      notes: named(read.notes),
    };
    const nothing = { ...preview, columns: [], rejects: [], select: await NO_TABLE.scan() };
    if (read.parts.length === 0) return nothing;

    const { loaded, rejected } = await toBatches(read.parts, config, {
      ...context,
      loadedAt: new Date(),
      table: NO_TABLE,
      rejects: NO_TABLE,
      progress: () => undefined,
    });
    const columns = loaded ? dataColumns(await session.describe(loaded.select)) : [];
    const rejects = rejected ? await firstRejects(session, rejected.select) : [];
    if (!loaded || columns.length === 0) return { ...nothing, rejects };
    await session.run(`CREATE TEMP TABLE import_preview AS
      SELECT ${identifiers(columns.map(({ name }) => name))} FROM ${subquery(loaded.select)} LIMIT ${ROWS_SHOWN}`);
    return { ...preview, columns, rejects, select: 'SELECT * FROM import_preview' };
  });
}

/** A JSON document makes sense only whole. */
async function inspectOrReadWhole(
  files: readonly ImportFile[],
  config: Destination['config'],
  context: ReadContext,
) {
  const read = await inspectFiles(files, config, context);
  const spoilt = [...read.unreadable.keys()].filter(({ isSample }) => isSample).map(({ file }) => file);
  return spoilt.length > 0 ? inspectFiles(files, config, context, spoilt) : read;
}
