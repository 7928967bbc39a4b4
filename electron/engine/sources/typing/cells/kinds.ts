import type { Session } from '../../../compute/session.ts';
import { literal, literalList, subquery } from '../../../compute/sql.ts';
import { DATE, dateKinds, INSTANT, TIMESTAMP } from './date-spellings.ts';
import { PLAIN_INTEGER } from '../number-kind.ts';
import { matches, numberKinds, PLAIN_FRACTION } from './number-spellings.ts';

/** The values of one kind in one column of one file, and the first of them. */
export interface Finding {
  file: number;
  cell: number;
  family: 'number' | 'date' | 'boolean' | 'missing' | 'blank' | 'code' | 'unit' | 'total' | 'text';
  /** The decimal marks or date orders that can read them. Empty if they need none. */
  readings: string[];
  home: string;
  style: string;
  /** Whether DuckDB's own cast reads them. */
  isPlain: boolean;
  isPadded: boolean;
  /** Exact within the sample, and a lower bound past it. */
  count: number;
  ordinal: number;
  value: string;
}

/** A finding as a query gives it, with a `kind` of `family|readings|home|style`. */
export type Sighting = Omit<Finding, 'family' | 'readings' | 'home' | 'style'> & { kind: string };

const SAMPLE_ROWS = 1000;
export const PADDING = ' \t\u00a0';

export const MISSING = [
  'null',
  '(null)',
  String.raw`\n`,
  'na',
  'n/a',
  '#n/a',
  'n.a.',
  'nan',
  'none',
  '-',
  '--',
  '–',
  '—',
];
export const TOTAL = String.raw`(grand |sub-? ?)?total(s|es?)?|sum|summe|gesamt(summe)?|zwischensumme|totaal|suma`;

export const MAY_BE_SPELT = String.raw`^[^\pL\d]{0,3}\d|^(?i:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun).*\d\d`;
const FRACTION = 'number|.|double';
const isCast = (value: string, pattern: string, type: string) =>
  `${matches(value, pattern)} AND TRY_CAST(${value} AS ${type}) IS NOT NULL`;

/** Quick tests for the kinds that fill large files. */
const USUAL: Record<string, (value: string) => string> = {
  'number||integer': (value) => matches(value, PLAIN_INTEGER),
  [FRACTION]: (value) => matches(value, PLAIN_FRACTION),
  'date||date|iso': (value) => isCast(value, DATE, 'DATE'),
  'date||timestamp|iso': (value) => isCast(value, TIMESTAMP, 'TIMESTAMP'),
  'date||instant|iso': (value) => isCast(value, INSTANT, 'TIMESTAMPTZ'),
  boolean: (value) => `lower(${value}) IN ('true', 'false')`,
};

export function unpadded(cell: string): string {
  return `CASE WHEN ${isPadded(cell)} THEN trim(${cell}, ${literal(PADDING)}) ELSE ${cell} END`;
}

export function isMissing(value: string): string {
  return `lower(${value}) IN (${MISSING.map(literal).join(', ')})`;
}

export function isText({ family, home }: Finding): boolean {
  return ['code', 'unit', 'total', 'text'].includes(family) || home === 'text';
}

/** What kinds of value each column holds, from every row. `sample` tells which kinds are common. */
export async function findKinds(session: Session, rows: string, cells: readonly (string | undefined)[]) {
  const first = `FROM ${subquery(rows)} LIMIT ${SAMPLE_ROWS}`;
  const quick = await kindsOf(session, first, cells, QUICK_KIND);
  const sample = quick.some(({ kind }) => kind === 'unknown') ? await kindsOf(session, first, cells) : quick;
  if ((await session.count(first)) < SAMPLE_ROWS) return { sample, findings: sample };
  // A sample decides nothing. It only tells which values of the full pass cannot change the answer.
  const seen = cells.map(() => [] as typeof sample);
  for (const finding of sample) seen[finding.cell]?.push(finding);
  const telling = cells.map((cell, at) => cell && tellingValue(cell, seen[at] ?? [], at === 0));
  const findings = [...sample, ...(await kindsOf(session, rows, telling))];

  // Each file settles its own decimal mark, for which the fractions that were passed over are evidence.
  const sampled = new Set(sample.map(({ file }) => file));
  const open = findings.filter(
    ({ readings, file }) => readings.includes(',') && (sampled.size > 1 || !sampled.has(file)),
  );
  if (open.length > 0) {
    const files = [...new Set(open.map(({ file }) => file))];
    const fractions = cells.map((cell, at) =>
      cell && seen[at]?.some(({ kind }) => kind === FRACTION)
        ? `CASE WHEN ${matches(cell, PLAIN_FRACTION)} THEN ${cell} END`
        : undefined,
    );
    findings.push(
      ...(await kindsOf(session, `FROM ${subquery(rows)} WHERE file IN (${files.join()})`, fractions)),
    );
  }
  return { sample, findings };
}

function isPadded(cell: string): string {
  return `(${Array.from(PADDING, (space) => `prefix(${cell}, ${literal(space)}) OR suffix(${cell}, ${literal(space)})`).join(' OR ')})`;
}

function isTotal(value: string): string {
  return String.raw`regexp_matches(${value}, ${literal(String.raw`^(?i:${TOTAL})($|[ :])`)})`;
}

/** SQL for the cell when it could tell something that the sample has not, and for NULL otherwise. */
function tellingValue(cell: string, seen: readonly (Finding & { kind: string })[], isFirst: boolean): string {
  if (seen.some(isText)) {
    const tests = [
      ...(seen.some((each) => each.isPadded) ? [] : [isPadded(cell)]),
      ...(isFirst ? [isTotal(cell)] : []),
    ];
    return `CASE WHEN ${tests.join(' OR ') || 'false'} THEN ${cell} END`;
  }
  const usual = seen
    .toSorted((a, b) => b.count - a.count)
    .flatMap(({ kind }) => USUAL[kind]?.(cell) ?? [])
    .map((test) => `WHEN ${test} THEN NULL`);
  return usual.length > 0 ? `CASE ${[...new Set(usual)].join(' ')} ELSE ${cell} END` : cell;
}

async function kindsOf(
  session: Session,
  rows: string,
  values: readonly (string | undefined)[],
  classifier = KIND,
) {
  const indexes = values.flatMap((value, index) => (value ? [index] : []));
  if (indexes.length === 0) return [];
  const lists = `SELECT file, ordinal, [${values.filter(Boolean).join(', ')}] AS contents FROM ${subquery(rows)}`;
  // Turned into one long column, the cells share one copy of a large expression, however wide the file is.
  const cells = `SELECT file, ordinal, unnest(${literalList(indexes)}) AS cell, unnest(contents) AS content
    FROM ${subquery(lists)} WHERE list_count(contents) > 0`;
  const found = await session.rows<Sighting>(
    `SELECT file::INTEGER AS file, cell, ${classifier} AS kind, value <> content AS "isPadded",
       bool_and(${matches('value', String.raw`-?\d+(\.\d+)?`)}) AS "isPlain", count(*)::DOUBLE AS count,
       min(ordinal)::DOUBLE AS ordinal, left(arg_min(value, ordinal), 60) AS value
     FROM (SELECT *, ${unpadded('content')} AS value FROM ${subquery(cells)} WHERE content <> '') AS cells
     GROUP BY 1, 2, 3, 4 ORDER BY 1, 7, 2`,
  );
  return found.map(findingOf);
}

export function findingOf(row: Sighting): Finding & Sighting {
  const [family, readings = '', home = '', style = ''] = row.kind.split('|');
  return {
    ...row,
    family: family as Finding['family'],
    readings: [...(readings.match(/[.,]|\w+/g) ?? [])],
    home: home || (family ?? ''),
    style,
    isPlain: row.isPlain || style === 'iso' || family === 'boolean',
  };
}

const COMMON_KINDS = `WHEN value = '' THEN 'blank'
  ${Object.entries(USUAL)
    .map(([kind, test]) => `WHEN ${test('value')} THEN ${literal(kind)}`)
    .join('\n')}
  WHEN ${isMissing('value')} THEN 'missing'
  WHEN cell = 0 AND ${isTotal('value')} THEN 'total'
  WHEN NOT regexp_matches(value, ${literal(MAY_BE_SPELT)}) THEN 'text'`;
const KIND = `CASE ${COMMON_KINDS} ${numberKinds('value')} ${dateKinds('value')} ELSE 'text' END`;
/** Planning the whole of `KIND` takes longer than reading a small file, and a clean one needs none of it. */
const QUICK_KIND = `CASE ${COMMON_KINDS} ELSE 'unknown' END`;
