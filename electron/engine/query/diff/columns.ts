import type { Session } from '../../compute/session.ts';
import { identifier } from '../../compute/sql.ts';
import { throwIfCancelled } from '../../errors.ts';
import { type Column, findColumn, sameType, typeSql } from '../../lake/schema/column-type.ts';
import { encode } from '../../lake/schema/convert.ts';
import type { Snapshot } from '../../lake/snapshot.ts';

export interface SchemaDiff {
  added: { name: string; type: string }[];
  removed: { name: string; type: string }[];
  retyped: { name: string; from: string; to: string }[];
  /** Present if it differs. */
  partitioning?: { from: readonly string[]; to: readonly string[] };
}

export type Side = 'from' | 'to';

/** A column that both versions have. */
export interface SharedColumn {
  name: string;
  /** Its position in each version. */
  index: Record<Side, number>;
  /** For each version, an expression that equals the other's just when the values are the same. */
  compared: Record<Side, string>;
}

export function diffSchemas(from: Snapshot, to: Snapshot): SchemaDiff {
  const only = (these: Snapshot, those: Snapshot) =>
    these.columns.filter(({ name }) => !findColumn(those.columns, name));
  const retyped = to.columns.flatMap(({ name, type }) => {
    const earlier = findColumn(from.columns, name)?.type ?? type;
    return earlier === type ? [] : [{ name, from: earlier, to: type }];
  });
  const repartitioned = JSON.stringify(from.partitionBy) !== JSON.stringify(to.partitionBy);
  return {
    added: only(to, from),
    removed: only(from, to),
    retyped,
    ...(repartitioned && { partitioning: { from: from.partitionBy, to: to.partitionBy } }),
  };
}

export async function sharedColumns(session: Session, from: Snapshot, to: Snapshot): Promise<SharedColumn[]> {
  const shared: SharedColumn[] = [];
  for (const [index, later] of to.schema.entries()) {
    const earlier = findColumn(from.schema, later.name);
    if (!earlier) continue;
    shared.push({
      name: later.name,
      index: { from: from.schema.indexOf(earlier), to: index },
      compared: await comparison(session, earlier, later),
    });
  }
  return shared;
}

/**
 * Across types, two values are the same if each converts to the other: 1 and 1.0 are, but neither 1.5 and 2
 * nor '01' and 1, though a cast alone would make them so.
 */
async function comparison(session: Session, earlier: Column, later: Column): Promise<Record<Side, string>> {
  const [before, after] = [identifier(earlier.name), identifier(later.name)];
  // As stored, values that SQL calls equal (1 month and 30 days) still differ.
  if (sameType(earlier.type, later.type)) return { from: encode(before, earlier), to: encode(after, later) };

  const convert = (value: string, { type }: Column) => `TRY(TRY_CAST(${value} AS ${typeSql(type)}))`;
  const converted = convert(before, later);
  const lost = `${convert(converted, earlier)} IS DISTINCT FROM ${before}`;
  try {
    await session.describe(`SELECT ${lost} FROM (SELECT NULL::${typeSql(earlier.type)} AS ${before})`);
  } catch {
    throwIfCancelled(session.signal);
    // DuckDB has no cast between these types, so they share only NULL.
    return { from: `(${before} IS NOT NULL)::INTEGER`, to: `-(${after} IS NOT NULL)::INTEGER` };
  }
  return { from: `{'value': ${converted}, 'lost': ${lost}}`, to: `{'value': ${after}, 'lost': false}` };
}
