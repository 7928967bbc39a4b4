import type { Session } from '../../compute/session.ts';
import { subquery } from '../../compute/sql.ts';
import type { Fields } from './columns.ts';
import { numberKind } from './number-kind.ts';
import { EMPTY, SCALARS, type Shape, sqlType, widen } from './shape.ts';

// No leading zero or plus sign, and no exponent in the style of `12E3`: those are codes, not quantities.
const NUMBER = String.raw`-?(0|[1-9]\d*)(\.\d+([eE][+-]?\d+)?|[eE][+-]\d+)?`;
const DATE = String.raw`[1-9]\d{3}-\d\d-\d\d`;
// No offset, which a TIMESTAMP would drop.
const TIMESTAMP = String.raw`${DATE}[T ]([01]\d|2[0-3]):\d\d(:\d\d(\.\d{1,6})?)?`;

/** Types columns of text cells by what every one of their values is. */
export async function cellFields(
  session: Session,
  rows: string,
  cells: readonly { name: string; sql: string }[],
): Promise<Fields> {
  // Turned into one long column, the cells share one copy of a large expression, however wide the file is.
  const values = `SELECT unnest(range(${cells.length})) AS cell,
    unnest([${cells.map(({ sql }) => sql).join(', ')}]) AS content FROM ${subquery(rows)}`;
  const kinds = await session.rows<{ cell: string; kind: keyof typeof SCALARS }>(
    `SELECT DISTINCT cell, ${cellKind('value')} AS kind
     FROM (SELECT cell, ${unpadded('content')} AS value FROM ${subquery(values)}) WHERE value <> ''`,
  );
  const shapes = new Map<number, Shape>();
  for (const { cell, kind } of kinds) {
    shapes.set(Number(cell), widen(shapes.get(Number(cell)) ?? EMPTY, SCALARS[kind]));
  }
  return {
    fields: cells.map(({ name }, index) => ({ name, shape: shapes.get(index) ?? EMPTY })),
    convert: (targets) => ({
      rows,
      values: cells.map(({ sql }, index) => convertCell(sql, targets[index] ?? EMPTY)),
    }),
  };
}

function cellKind(value: string): string {
  return `CASE
    WHEN regexp_full_match(${value}, '${NUMBER}') THEN ${numberKind(value)}
    WHEN lower(${value}) IN ('true', 'false') THEN 'boolean'
    WHEN regexp_full_match(${value}, '${DATE}') AND TRY_CAST(${value} AS DATE) IS NOT NULL THEN 'date'
    WHEN regexp_full_match(${value}, '${TIMESTAMP}') AND TRY_CAST(${value} AS TIMESTAMP) IS NOT NULL THEN 'timestamp'
    ELSE 'text' END`;
}

function unpadded(cell: string): string {
  return `CASE WHEN contains(${cell}, ' ') THEN trim(${cell}, ' ') ELSE ${cell} END`;
}

function convertCell(cell: string, target: Shape): string {
  return target.kind === 'text' ? cell : `CAST(nullif(${unpadded(cell)}, '') AS ${sqlType(target)})`;
}
