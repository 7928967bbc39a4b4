import type { AnySession } from '../../compute/any-session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import type { Column } from '../schema/column-type.ts';

/**
 * The FROM clause for the rows of a SELECT whose key is (SEMI) or is not (ANTI) in the relation `keys`. NULL matches NULL.
 * The `complete` columns are compared with `=`, which lets DuckDB skip the row groups outside the range of the keys.
 */
export function joinByKey(
  select: string,
  kind: 'SEMI' | 'ANTI',
  keys: string,
  key: readonly Column[],
  complete: readonly Column[] = [],
): string {
  const matches = key.map((column) => {
    const name = identifier(column.name);
    return `held.${name} ${complete.includes(column) ? '=' : 'IS NOT DISTINCT FROM'} sought.${name}`;
  });
  return `FROM ${subquery(select)} AS held ${kind} JOIN ${keys} AS sought ON ${matches.join(' AND ')}`;
}

/** The columns of `key` that have no NULL in the relation `keys`, and no parts that could be NULL. */
export async function columnsWithoutNulls(
  session: AnySession,
  keys: string,
  key: readonly Column[],
): Promise<Column[]> {
  const flat = key.filter(({ type }) => type.kind === 'scalar' || type.kind === 'decimal');
  if (flat.length === 0) return [];
  const counts = flat.map(({ name }, index) => `count(*) - count(sought.${identifier(name)}) AS n${index}`);
  const [nulls] = await session.rows<Record<string, string>>(
    `SELECT ${counts.join(', ')} FROM ${keys} AS sought`,
  );
  return flat.filter((_, index) => Number(nulls?.[`n${index}`]) === 0);
}
