import { literal } from '../../compute/sql.ts';
import { DUCKDB_SQL } from '../load-dialect.ts';

/** The content of an inbox file or a reply, at the moment it was hashed. */
export interface Origin {
  /** Keeps the marks of replies apart from those of an inbox folder named `http`. */
  kind?: 'file' | 'reply';
  /** Relative to the pipeline's inbox, with forward slashes. */
  name: string;
  hash: string;
}

export const PROVENANCE_COLUMNS = ['_source_file', '_source_row', '_source_hash', '_loaded_at'];

export const NO_PROVENANCE = `SELECT NULL::VARCHAR AS _source_file, NULL::BIGINT AS _source_row,
  NULL::VARCHAR AS _source_hash, NULL::TIMESTAMP AS _loaded_at WHERE false`;

/** Select-list items for staged rows, whose `file` column is an index into `files`. */
export function provenance(files: readonly Origin[], loadedAt: Date, dialect = DUCKDB_SQL) {
  // A list lookup, unlike a join, keeps the rows in file order.
  const lookUp = (values: string[]) => dialect.lookUp(values, 'file');
  const file = `${lookUp(files.map(({ name }) => name))} AS _source_file`;
  const hash = `${lookUp(files.map((origin) => origin.hash))} AS _source_hash`;
  const time = `${literal(loadedAt.toISOString())}::TIMESTAMP AS _loaded_at`;
  return {
    loaded: `${file}, ordinal::BIGINT AS _source_row, ${hash}, ${time}`,
    rejected: `${file}, ${hash}, ${time}`,
  };
}

export function markKey({ kind = 'file', name }: Origin): string {
  return `${kind}:${name}`;
}

/** 52 bits of the hash: a mark must be an integer that a double holds exactly. */
export function markValue({ hash }: Origin): number {
  return Number.parseInt(hash.slice(0, 13), 16);
}

export function isMarked(marks: ReadonlyMap<string, number>, file: Origin): boolean {
  return marks.get(markKey(file)) === markValue(file);
}

export function marksOf(files: readonly Origin[]): Map<string, number> {
  return new Map(files.map((file) => [markKey(file), markValue(file)]));
}
