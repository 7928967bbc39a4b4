import type { Session } from '../../compute/session.ts';
import { sparkLiteral } from '../../compute/spark/sql.ts';
import { subquery } from '../../compute/sql.ts';
import type { Layout } from '../readers/csv/reader.ts';
import type { Payload } from '../readers/part.ts';
import { type CellSql, judgeCells, openCells } from '../typing/cells/fields.ts';
import {
  type Finding,
  findingOf,
  isText,
  MAY_BE_SPELT,
  MISSING,
  PADDING,
  type Sighting,
  TOTAL,
} from '../typing/cells/kinds.ts';
import { ANY_DATE, DATE, INSTANT, TIMESTAMP } from '../typing/cells/date-spellings.ts';
import { NEGATIVE, NUMBER_SPELLINGS, trimmings } from '../typing/cells/number-spellings.ts';
import { NeedsLocal } from './needs-local.ts';
import { judgeNumbers, numberKind } from './numbers.ts';
import { examine } from './records.ts';
import { bind, contains, matches, replaceAll, sparkType } from './sql.ts';
import type { Cluster } from './text.ts';

const MAX_SIGHTINGS = 200_000;
/** In a kind, it comes before a number whose home Spark cannot tell. */
const UNJUDGED = '?';
const SPELT_DATE = 'date||date|spelt';

const SPARK_CELLS: CellSql = {
  type: sparkType,
  unpadded: (cell) => `btrim(${cell}, ${sparkLiteral(PADDING)})`,
  isMissing: (value) => `lower(${value}) IN (${MISSING.map(sparkLiteral).join(', ')})`,
  plainNumber: (value, mark) =>
    `(IF(${contains(value, NEGATIVE)}, '-', '') || replace(${replaceAll(value, trimmings(mark))}, ',', '.'))`,
  // Only ISO 8601 gets this far.
  moment: (value) => value,
};

export function csvPayload(
  cluster: Cluster,
  paths: readonly string[],
  { names, delimiter }: Layout,
): Payload {
  const cells = names.map((name, at) => ({ name, sql: `nullif(cells[${at}], '')` }));
  return {
    record: `to_json(map(${cells.map(({ name, sql }) => `${sparkLiteral(name)}, ${sql}`).join(', ')}))`,
    async fields(session, rows, given) {
      const options = { ...given, delimiter: names.length > 1 ? delimiter : undefined };
      const open = openCells(cells, options).flatMap((cell, at) => (cell ? [at] : []));
      const findings = open.length > 0 ? await findKinds(session, cluster, paths, rows, open) : [];
      for (const { file, cell, value } of findings.filter(({ style }) => style === 'spelt')) {
        if (findings.some((other) => other.file === file && other.cell === cell && isText(other))) continue;
        throw new NeedsLocal(
          `has dates that are not in ISO 8601, such as ${JSON.stringify(value)}`,
          paths.slice(file, file + 1),
        );
      }
      return judgeCells(rows, cells, { sample: findings, findings }, options, SPARK_CELLS);
    },
  };
}

/** What kinds of value each of the `open` columns holds, from every row. */
async function findKinds(
  session: Session,
  { spark, texts }: Cluster,
  paths: readonly string[],
  rows: string,
  open: readonly number[],
): Promise<Finding[]> {
  const contents = `SELECT file, ordinal, line, posexplode(cells) AS (cell, content) FROM ${subquery(rows)}`;
  const values = `SELECT *, ${SPARK_CELLS.unpadded('content')} AS value FROM ${subquery(contents)}
    WHERE content <> '' AND cell IN (${open.join()})`;
  const sightings = await examine<Sighting & { line: number }>(
    spark,
    paths,
    `SELECT file, cell, ${KIND} AS kind, value <> content AS "isPadded",
       bool_and(${matches('value', String.raw`-?\d+(\.\d+)?`)}) AS "isPlain", count(*)::DOUBLE AS count,
       min(ordinal)::DOUBLE AS ordinal, min_by(left(value, 60), ordinal) AS value, min(line)::DOUBLE AS line
     FROM ${subquery(values)} GROUP BY 1, 2, 3, 4 ORDER BY 1, 7, 2 LIMIT ${MAX_SIGHTINGS}`,
  );
  if (sightings.length === MAX_SIGHTINGS)
    throw new NeedsLocal('its cells are of too many kinds to be typed on Spark');
  for (const { file, ordinal, line } of sightings) {
    const text = texts.get(paths[file] ?? '');
    if (text) (text.lines ??= new Map()).set(ordinal, line);
  }
  const judged = await judgeNumbers(
    session,
    sightings.flatMap(({ kind }) => kind.split(UNJUDGED).slice(1)),
  );
  const homes = new Map(judged.map(({ number, home }) => [number, home]));
  return sightings.map((sighting) => {
    const [kind = '', number = ''] = sighting.kind.split(UNJUDGED);
    return findingOf({ ...sighting, kind: kind + (homes.get(number) ?? '') });
  });
}

const NUMBER_KINDS = NUMBER_SPELLINGS.map(([pattern, kind, mark]) => {
  const home = `coalesce(${numberKind('number')}, '${UNJUDGED}' || number)`;
  const rest = mark ? ` || ${bind('number', SPARK_CELLS.plainNumber('value', mark), home)}` : '';
  return `WHEN ${matches('value', pattern)} THEN '${kind}'${rest}`;
});

const ISO_KINDS = [
  [DATE, 'DATE', 'date'],
  [TIMESTAMP, 'TIMESTAMP_NTZ', 'timestamp'],
  [INSTANT, 'TIMESTAMP_LTZ', 'instant'],
].map(
  ([pattern = '', type, home]) =>
    `WHEN ${matches('value', pattern)} AND TRY_CAST(value AS ${type}) IS NOT NULL THEN 'date||${home}|iso'`,
);

// The length comes first because Java overflows its stack on a long run of a repeated group.
const KIND = `CASE WHEN value = '' THEN 'blank'
  WHEN lower(value) IN ('true', 'false') THEN 'boolean'
  WHEN ${SPARK_CELLS.isMissing('value')} THEN 'missing'
  WHEN cell = 0 AND ${contains('value', String.raw`^(?i:${TOTAL})(\z|[ :])`)} THEN 'total'
  WHEN length(value) > 1000 OR NOT ${contains('value', MAY_BE_SPELT)} THEN 'text'
  ${[...NUMBER_KINDS, ...ISO_KINDS].join('\n')}
  WHEN ${matches('value', DATE)} THEN 'text'
  WHEN ${matches('lower(value)', ANY_DATE)} THEN '${SPELT_DATE}'
  ELSE 'text' END`;
