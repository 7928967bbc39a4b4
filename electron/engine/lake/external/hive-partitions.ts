import { z } from 'zod';
import { TarnError } from '../../errors.ts';
import { type Column, scalar } from '../schema/column-type.ts';

export interface HivePartition extends Column {
  /** One for each file. */
  values: (string | null)[];
}

const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__';

/** The columns that `key=value` folders give these files. */
export function hivePartitions(paths: readonly string[]): HivePartition[] {
  const columns = new Map<string, Omit<HivePartition, 'type'>>();
  for (const [index, path] of paths.entries()) {
    const seen = new Set<string>();
    for (const folder of path.split('/').slice(0, -1)) {
      const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
      if (!key) continue;
      const name = unescape(key);
      const folded = name.toLowerCase();
      if (seen.has(folded)) throw new TarnError('invalid', `${path} has two values for "${name}".`);
      seen.add(folded);
      const column = columns.get(folded) ?? { name, values: paths.map((): string | null => null) };
      column.values[index] = value === NULL_FOLDER ? null : unescape(value);
      columns.set(folded, column);
    }
  }
  return [...columns.values()].map((column) => ({ ...column, type: typeOf(column.values) }));
}

/** A type is chosen only if it gives every value back as it was written: `01067` stays text. */
function typeOf(values: (string | null)[]) {
  const texts = [...new Set(values)].filter((value) => value !== null);
  const all = (test: (text: string) => boolean) => texts.length > 0 && texts.every(test);
  if (all((text) => /^(0|-?[1-9]\d{0,17})$/.test(text))) return scalar('BIGINT');
  if (all((text) => !text.startsWith('0000') && z.iso.date().safeParse(text).success)) return scalar('DATE');
  return scalar('VARCHAR');
}

/** A `%` that starts no escape stands for itself. */
function unescape(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
