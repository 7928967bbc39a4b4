import { createHash } from 'node:crypto';
import type { Session } from '../../compute/session.ts';
import { literal, subquery } from '../../compute/sql.ts';
import { TarnError, type Problem } from '../../errors.ts';
import type { WriteMode } from '../../lake/write.ts';
import { isMarked, markKey, type Origin } from '../../sources/files/provenance.ts';
import { readOptionsShape, type SourceConfig } from '../../sources/source-config.ts';
import type { SourceRead, Target } from '../../sources/source.ts';

// Beside each file's own mark, a table notes the options that it was read with. An import can then correct them.

const FILE_MARK = markKey({ name: '', hash: '' });
const OPTIONS_MARK = 'read-with:';

/** These say what the cells mean. The others say where the cells are, which may well differ from file to file. */
const TYPING_OPTIONS = ['decimal', 'date_order', 'text_columns'];
const HALF = 2 ** 24;

type Marks = Target['marks'];

export interface Rereading {
  names: ReadonlySet<string>;
  /** The targets as the source should see them: without these files. */
  targets: { table: Target; rejects: Target };
  /** How the new rows displace the old, in each of the two. */
  modes: { table: WriteMode; rejects: WriteMode };
  warnings: Problem[];
}

/** Two small hashes in one mark: of the layout options, and of the typing options. Each is 0 if there are none. */
function fingerprint({ files = {} }: SourceConfig): number {
  const half = (isTyping: boolean) => {
    const entries = Object.entries(files).filter(
      ([key]) => key in readOptionsShape && TYPING_OPTIONS.includes(key) === isTyping,
    );
    const text = JSON.stringify(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
    return entries.length === 0 ? 0 : createHash('sha256').update(text).digest().readUIntBE(0, 3);
  };
  return half(false) * HALF + half(true);
}

export function optionsMarkOf(marks: Marks, name: string): number {
  return marks.get(OPTIONS_MARK + name) ?? 0;
}

/** The read, with a note of the options for each file that it loads. */
export function withOptionsMarks(read: SourceRead, config: SourceConfig, before: Marks): SourceRead {
  if (!read.loaded) return read;
  const value = fingerprint(config);
  const marks = new Map(read.loaded.marks);
  for (const key of read.loaded.marks.keys()) {
    const name = key.slice(FILE_MARK.length);
    if (key.startsWith(FILE_MARK) && optionsMarkOf(before, name) !== value)
      marks.set(OPTIONS_MARK + name, value);
  }
  return { ...read, loaded: { ...read.loaded, marks } };
}

/**
 * Of the `named` files, those that were loaded with other options are read again. So are the files that shared
 * their typing options or have the new ones, since a column has one type for all of them.
 */
export async function planRereading(
  named: readonly string[],
  config: SourceConfig,
  { session, table, rejects }: { session: Session; table: Target; rejects: Target },
  pending: (marks: Marks) => Promise<string[]>,
): Promise<Rereading | undefined> {
  const wanted = fingerprint(config);
  const used = (name: string) => optionsMarkOf(table.marks, name);
  const differing = named.filter((name) => table.marks.has(FILE_MARK + name) && used(name) !== wanted);
  if (differing.length === 0) return undefined;

  const waiting = new Set(await pending(table.marks));
  const loaded = (await pending(new Map())).filter((name) => !waiting.has(name));
  const stale = differing.filter((name) => loaded.includes(name));
  if (stale.length === 0) return undefined;
  const typings = new Set([wanted, ...stale.map(used)].map((mark) => mark % HALF));
  const isAlike = (mark: number) =>
    Math.floor(mark / HALF) === Math.floor(wanted / HALF) && typings.has(mark % HALF);
  const names = new Set([...stale, ...loaded.filter((name) => isAlike(used(name)))]);

  const isReplaced = (origin: Origin) => names.has(origin.name) && isMarked(table.marks, origin);
  const [ofRows, ofRejects] = [await originsIn(session, table), await originsIn(session, rejects)];
  const kept = ofRows.filter((origin) => !isReplaced(origin));
  const without = (target: Target): Target => ({
    ...target,
    marks: new Map([...target.marks].filter(([key]) => !names.has(key.slice(FILE_MARK.length)))),
  });
  return {
    names,
    targets: {
      table: { ...without(table), ...(kept.length === 0 && { columns: [] }) },
      rejects: without(rejects),
    },
    modes: {
      table: kept.length === 0 ? { kind: 'overwrite' } : replacing(ofRows.filter(isReplaced)),
      rejects: replacing(ofRejects.filter(isReplaced)),
    },
    warnings: kept.slice(0, 1).map(({ name }) => ({
      message: `The rows of ${name}${kept.length > 1 ? ` and ${kept.length - 1} more` : ''} were not read again.`,
      hint: 'If the new options suit them too, import their files again.',
    })),
  };
}

/** Rows are given up only for the rows that replace them. */
export function requireAllRead({ names }: Rereading, { inputs, warnings }: SourceRead): void {
  const read = new Set(inputs.map(({ name }) => name));
  const missing = [...names].find((name) => !read.has(name));
  if (missing === undefined) return;
  const cause = warnings.find(({ file }) => file?.endsWith(`/${missing}`));
  throw new TarnError('invalid', `${missing} cannot be read with these options, so no rows were replaced.`, {
    hint: cause?.message,
  });
}

async function originsIn(session: Session, target: Target): Promise<Origin[]> {
  if (target.columns.length === 0) return [];
  return session.rows<Origin>(
    `SELECT DISTINCT _source_file AS name, _source_hash AS hash FROM ${subquery(await target.scan())} ORDER BY ALL`,
  );
}

function replacing(origins: readonly Origin[]): WriteMode {
  if (origins.length === 0) return { kind: 'append' };
  const values = origins.map(({ name, hash }) => `(${literal(name)}, ${literal(hash)})`);
  return {
    kind: 'replace',
    key: ['_source_file', '_source_hash'],
    keys: `SELECT * FROM (VALUES ${values.join(', ')}) AS replaced (_source_file, _source_hash)`,
  };
}
