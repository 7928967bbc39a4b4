import type { Session } from '../../compute/session.ts';
import { type ColumnType, scalarName } from '../../lake/schema/column-type.ts';
import { exactDigits, isFloat } from '../../lake/schema/common-type.ts';
import { toText } from '../values.ts';

/** How the values `v` of a type lie on a line. */
export interface Scale {
  /** A DOUBLE that never falls as `v` rises. */
  position: string;
  /** Whether positions are whole numbers. */
  whole: boolean;
  mayBeInfinite: boolean;
}

/** Longer than any number that a table can hold, BIGNUM aside. */
const SHOWN_CHARACTERS = 200;

export function scaleOf(type: ColumnType): Scale | undefined {
  const name = scalarName(type) ?? '';
  const digits = exactDigits(type);
  if (digits) return { position: 'v::DOUBLE', whole: digits.scale === 0, mayBeInfinite: false };
  if (isFloat(type)) return { position: 'v::DOUBLE', whole: false, mayBeInfinite: true };
  if (name === 'DATE')
    return { position: "(v - DATE '1970-01-01')::DOUBLE", whole: true, mayBeInfinite: true };
  if (name.startsWith('TIMESTAMP'))
    return { position: 'epoch_us(v)::DOUBLE', whole: false, mayBeInfinite: true };
  return name === 'TIME' ? { position: 'epoch(v)', whole: false, mayBeInfinite: false } : undefined;
}

/** A few rows as exact text. Very long text is cut, and ends in an ellipsis. */
export async function readTexts(session: Session, sql: string): Promise<(string | null)[][]> {
  const reader = await session.use((connection) => connection.runAndReadAll(sql));
  const types = reader.columnTypes();
  return reader.getRows().map((row) => types.map((type, index) => shorten(toText(row[index] ?? null, type))));
}

function shorten(text: string | null): string | null {
  if (text === null || text.length <= SHOWN_CHARACTERS) return text;
  return `${text.slice(0, SHOWN_CHARACTERS).replace(/[\ud800-\udbff]$/, '')}…`;
}
