import type { Session } from '../../compute/session.ts';
import { literalList, subquery } from '../../compute/sql.ts';
import type { ReadOptions } from '../readers/part.ts';
import type { Fields } from './columns.ts';
import { fold } from './names.ts';
import { numberKind, PLAIN_DOUBLE, PLAIN_INTEGER } from './number-kind.ts';
import { EMPTY, SCALARS, type Shape, sqlType, widen } from './shape.ts';

const SAMPLE_ROWS = 1000;

// No leading zero or plus sign, and no exponent in the style of `12E3`: those are codes, not quantities.
const NUMBER = String.raw`-?(0|[1-9]\d*)(\.\d+([eE][+-]?\d+)?|[eE][+-]\d+)?`;
export const DATE = String.raw`[1-9]\d{3}-\d\d-\d\d`;
// No offset, which a TIMESTAMP would drop.
export const TIMESTAMP = String.raw`${DATE}[T ]([01]\d|2[0-3]):\d\d(:\d\d(\.\d{1,6})?)?`;

/** Types columns of text cells by what every one of their values is. */
export async function cellFields(
  session: Session,
  rows: string,
  cells: readonly { name: string; sql: string }[],
  options: Omit<ReadOptions, 'keep'> = {},
): Promise<Fields> {
  const asText = new Set(options.text_columns?.map(fold));
  const shapes = cells.map(({ name }) => (asText.has(fold(name)) ? SCALARS.text : EMPTY));
  const inspect = async (select: string, values: readonly (string | undefined)[]) => {
    for (const { cell, kind } of await kindsOf(session, select, values)) {
      shapes[cell] = widen(shapes[cell] ?? EMPTY, SCALARS[kind]);
    }
  };
  // A sample decides nothing. It only tells which values of the full pass cannot change the answer.
  await inspect(
    `FROM ${subquery(rows)} LIMIT ${SAMPLE_ROWS}`,
    cells.map(({ sql }) => sql),
  );
  await inspect(
    rows,
    cells.map(({ sql }, index) => tellingValue(sql, shapes[index] ?? EMPTY)),
  );
  return {
    fields: cells.map(({ name }, index) => ({ name, shape: shapes[index] ?? EMPTY })),
    convert: (targets) => ({
      rows,
      values: cells.map(({ sql }, index) => convertCell(sql, targets[index] ?? EMPTY)),
    }),
  };
}

/** SQL for the cell when it could widen `shape`, and for NULL otherwise. Nothing widens text. */
function tellingValue(cell: string, shape: Shape): string | undefined {
  if (shape.kind === 'text') return undefined;
  if (shape.kind !== 'integer' && shape.kind !== 'double') return cell;
  const plain = shape.kind === 'integer' ? PLAIN_INTEGER : PLAIN_DOUBLE;
  return `CASE WHEN NOT regexp_full_match(${cell}, '${plain}') THEN ${cell} END`;
}

async function kindsOf(session: Session, rows: string, values: readonly (string | undefined)[]) {
  const indexes = values.flatMap((value, index) => (value ? [index] : []));
  if (indexes.length === 0) return [];
  const lists = `SELECT [${values.filter(Boolean).join(', ')}] AS contents FROM ${subquery(rows)}`;
  // Turned into one long column, the cells share one copy of a large expression, however wide the file is.
  const cells = `SELECT unnest(${literalList(indexes)}) AS cell, unnest(contents) AS content FROM ${subquery(lists)}`;
  return session.rows<{ cell: number; kind: keyof typeof SCALARS }>(
    `SELECT DISTINCT cell, ${cellKind('value')} AS kind
     FROM (SELECT cell, ${unpadded('content')} AS value FROM ${subquery(cells)}) WHERE value <> ''`,
  );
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
