import { createHash } from 'node:crypto';
import { TarnError } from '../errors.ts';
import { type Column, findColumn, scalarName, typeSql } from './schema/column-type.ts';
import { isFloat } from './schema/common-type.ts';
import { storedType } from './schema/stored-type.ts';
import type { DataFile, Layout } from './snapshot.ts';

export type PartitionValues = Record<string, string | null>;

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d:\d\d)(?:\.(\d{1,6}))?(?:Z|\+00)?)?$/;
const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__';
const MAX_FOLDER_LENGTH = 80;

/** The named columns, which must be fit to partition the table by. */
export function partitionColumns({ schema, partitionBy }: Layout): Column[] {
  const columns = partitionBy.map((name) => {
    const column = findColumn(schema, name);
    if (!column) {
      throw new TarnError('invalid', `There is no column "${name}" to partition by.`, {
        hint: `The columns are ${schema.map((each) => each.name).join(', ')}.`,
      });
    }
    const stored = storedType(column.type);
    if (stored.kind !== 'decimal' && (scalarName(stored) ?? 'BLOB') === 'BLOB') {
      throw new TarnError(
        'invalid',
        `"${name}" is ${typeSql(column.type)}, which cannot partition a table.`,
        {
          hint: 'Partition by a text, number, boolean, date or timestamp column.',
        },
      );
    }
    return column;
  });
  if (new Set(columns).size < columns.length) {
    throw new TarnError('invalid', `The partition columns (${partitionBy.join(', ')}) repeat a name.`);
  }
  if (columns.length === schema.length) {
    throw new TarnError('invalid', 'A table cannot be partitioned by all of its columns.');
  }
  return columns;
}

/** DuckDB's text for a value, as Delta's log must have it. */
export function serializePartitionValue(column: Column, text: string | null): string | null {
  if (text === '') {
    throw new TarnError('invalid', `The partition column "${column.name}" holds an empty string.`, {
      hint: `Delta readers would show it as NULL. Say what you mean in the SELECT, as in nullif(${column.name}, '').`,
    });
  }
  if (text !== null && isMoment(column) && !MOMENT.test(text)) {
    throw new TarnError('invalid', `The partition column "${column.name}" holds ${text}.`, {
      hint: 'Delta can partition only by dates in the years 1 to 9999.',
    });
  }
  return canonical(column, text);
}

/** Equal for two files just when they have the same values in these partition columns, whoever wrote them. */
function partitionKey(columns: readonly Column[], values: PartitionValues): string {
  return JSON.stringify(columns.map((column) => canonical(column, values[column.name])));
}

/** Whether a file has the same values in these partition columns as one of `files`. */
export function inPartitionsOf(
  files: readonly DataFile[],
  columns: readonly Column[],
): (file: DataFile) => boolean {
  const keys = new Set(files.map(({ add }) => partitionKey(columns, add.partitionValues)));
  return ({ add }) => keys.has(partitionKey(columns, add.partitionValues));
}

export function groupByPartition<T>(
  items: readonly T[],
  columns: readonly Column[],
  valuesOf: (item: T) => PartitionValues,
): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = partitionKey(columns, valuesOf(item));
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

function isMoment({ type }: Column): boolean {
  return /^(DATE|TIMESTAMP)/.test(typeSql(storedType(type)));
}

function canonical(column: Column, text: string | null | undefined): string | null {
  if (!text) return null;
  const type = storedType(column.type);
  if (isFloat(type)) return String(Number(text.replace(/inf$/, 'Infinity')));
  if (type.kind === 'decimal' && /^-?\d*\.?\d*$/.test(text)) {
    const [whole = '', fraction = ''] = text.replace(/^(-?)\./, '$10.').split('.');
    return type.scale === 0 ? whole : `${whole}.${fraction.padEnd(type.scale, '0')}`;
  }
  const [, date, time, fraction = ''] = (isMoment(column) && MOMENT.exec(text)) || [];
  if (!time) return text;
  const micros = `${time}.${fraction.padEnd(6, '0')}`;
  // Without the Z, Spark would read an instant in its session's time zone.
  return scalarName(type) === 'TIMESTAMP' ? `${date} ${micros}` : `${date}T${micros}Z`;
}

/**
 * Names `column=value` folders that every file system can hold. Readers take the values from the log, so a name
 * that is too long, or differs from another only in case, can end in a hash instead.
 */
export class PartitionFolders {
  private readonly spellings = new Map<string, string>();

  constructor(
    existing: readonly DataFile[],
    private readonly escapeMark: '%' | '-',
  ) {
    for (const { path } of existing) {
      for (const name of path.split('/').slice(0, -1)) this.spellings.set(name.toLowerCase(), name);
    }
  }

  path(columns: readonly Column[], values: PartitionValues): string[] {
    return columns
      .map(({ name }) => `${escape(name)}=${escape(values[name] ?? NULL_FOLDER)}`)
      .map((folder) => this.unique(folder.replaceAll('%', this.escapeMark)));
  }

  private unique(name: string): string {
    const spelling = this.spellings.get(name.toLowerCase()) ?? name;
    this.spellings.set(name.toLowerCase(), spelling);
    if (spelling === name && name.length <= MAX_FOLDER_LENGTH) return name;
    const hash = createHash('sha256').update(name).digest('hex').slice(0, 12);
    return `${name.slice(0, MAX_FOLDER_LENGTH - hash.length - 1).replace(/%.?$/, '')}-${hash}`;
  }
}

/** Windows allows no `*` in a name, and no dot at its end. */
function escape(text: string): string {
  return encodeURIComponent(text).replace(
    /[*!'()~]|\.$/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
