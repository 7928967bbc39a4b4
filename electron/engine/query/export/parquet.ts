import type { ResultColumn, Session } from '../../compute/session.ts';
import { identifier, literal } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import {
  type ColumnType,
  decimal,
  mapInner,
  sameType,
  scalar,
  scalarName,
} from '../../lake/schema/column-type.ts';
import { cast } from '../../lake/schema/convert.ts';
import { parseType } from '../../lake/schema/parse-type.ts';
import { field, withDistinctNames } from '../results/columns.ts';
import { runWithProgress } from '../results/progress.ts';

const TEXT = scalar('VARCHAR');

/** `select` has the columns of a result, named by `field`. */
export async function writeParquet(
  session: Session,
  select: string,
  columns: ResultColumn[],
  path: string,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const described = await session.rows<{ column_type: string }>(`DESCRIBE ${select}`);
  const list: string[] = [];
  for (const [index, { name }] of withDistinctNames(columns).entries()) {
    const type = parseType(described[index]?.column_type ?? '');
    const value = type ? await exactly(session, select, field(index), type) : field(index);
    list.push(`${value} AS ${identifier(name)}`);
  }
  const options = 'FORMAT parquet, COMPRESSION snappy, USE_TMP_FILE false';
  const copy = `COPY (SELECT ${list.join(', ')} FROM (${select})) TO ${literal(path)} (${options})`;
  await runWithProgress(session, copy, onProgress);
}

async function exactly(session: Session, select: string, cell: string, type: ColumnType): Promise<string> {
  const asDecimal = storable(type, decimal(38, 0));
  const asText = storable(type, TEXT);
  if (sameType(asText, type)) return cell;
  if (sameType(asText, asDecimal)) return cast(cell, asText);
  try {
    await session.run(`SELECT count(${cast(cell, asDecimal)}) FROM (${select})`);
    return cast(cell, asDecimal);
  } catch (error) {
    // The largest 128-bit integers have 39 digits, one more than a decimal.
    if (error instanceof TarnError && error.message.startsWith('Conversion Error')) return cast(cell, asText);
    throw error;
  }
}

/** Left alone, DuckDB writes 128-bit integers as doubles, cuts intervals to milliseconds and drops a time's offset. */
function storable(type: ColumnType, hugeInteger: ColumnType): ColumnType {
  switch (scalarName(type)) {
    case 'HUGEINT':
    case 'UHUGEINT':
      return hugeInteger;
    case 'BIGNUM':
    case 'INTERVAL':
    case 'TIME WITH TIME ZONE':
      return TEXT;
    default:
      return mapInner(type, (inner) => storable(inner, hugeInteger));
  }
}
