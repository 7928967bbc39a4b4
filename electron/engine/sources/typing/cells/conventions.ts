import type { ReadOptions } from '../../readers/part.ts';
import { type Finding, isText } from './kinds.ts';
import { EMPTY, SCALARS, type Shape, TEXT, widen } from '../shape.ts';

export type Conventions = Pick<ReadOptions, 'decimal' | 'date_order' | 'delimiter'>;

/** How one column of one file is read. */
export interface Verdict {
  shape: Shape;
  /** The decimal mark or date order, if its values need one. */
  reading?: string;
  /** Set when nothing but the file's delimiter speaks for the reading. */
  assumedFor?: Finding;
  doubt?: Doubt;
}

/** `open`: several readings fit. `contrary`: the given one does not. `mixed`: no one reading fits every value. */
export interface Doubt {
  cause: 'open' | 'contrary' | 'mixed';
  example: Finding;
  choices: string[];
}

/** Settles each column of a file: by the option, else by its own values, else by the file's other columns. */
export function judgeFile(columns: readonly (readonly Finding[])[], given: Conventions): Verdict[] {
  const proven = new Set(
    columns.flatMap((findings) => {
      const fitting =
        isUniform(findings) && !findings.some(({ style }) => style === 'code')
          ? fittingReadings(findings)
          : [];
      return fitting.length === 1 ? fitting : [];
    }),
  );
  return columns.map((findings) => judgeColumn(findings, given, proven));
}

function judgeColumn(findings: readonly Finding[], given: Conventions, proven: ReadonlySet<string>): Verdict {
  if (!isUniform(findings)) return { shape: TEXT };
  const read = (reading?: string) => ({
    shape: findings.map((finding) => shapeOf(finding, reading)).reduce(widen, EMPTY),
    reading,
  });
  const dependent = findings.filter(({ readings }) => readings.length > 0);
  const example = dependent.find(({ style }) => style !== 'same') ?? dependent[0];
  if (!example) return read(findings.some(({ style }) => style === 'named') ? given.date_order : undefined);

  const isNumber = example.family === 'number';
  const all = isNumber ? ['.', ','] : ['dmy', 'mdy', 'ymd'];
  const fitting = fittingReadings(findings);
  const doubt = (cause: Doubt['cause'], wanted?: string): Verdict => ({
    shape: TEXT,
    doubt: {
      cause,
      example: dependent.find(({ readings }) => wanted && !readings.includes(wanted)) ?? example,
      choices: fitting.length > 0 ? fitting : all,
    },
  });
  const option = isNumber ? given.decimal : given.date_order;
  if (option) return fitting.includes(option) ? read(option) : doubt('contrary', option);
  if (fitting.length === 0)
    return doubt('mixed', dependent.find(({ readings }) => readings.length === 1)?.readings[0]);
  if (dependent.some(({ style }) => style === 'code')) return doubt('open');
  if (fitting.length === 1 || example.style === 'same') return read(fitting[0]);
  const elsewhere = all.filter((reading) => proven.has(reading));
  if (elsewhere.length === 1 && fitting.includes(elsewhere[0] ?? '')) return read(elsewhere[0]);
  // Where commas separate the cells, a point is how programs write a fraction.
  const isProgramStyle =
    given.delimiter === ',' && !proven.has(',') && dependent.every(({ home }) => home === 'either.');
  return isProgramStyle ? { ...read('.'), assumedFor: example } : doubt('open');
}

export function hasValue({ family }: Finding): boolean {
  return family !== 'missing' && family !== 'blank';
}

function isUniform(findings: readonly Finding[]): boolean {
  return !findings.some(isText) && new Set(findings.filter(hasValue).map(({ family }) => family)).size <= 1;
}

function fittingReadings(findings: readonly Finding[]): string[] {
  const [first = [], ...rest] = findings.map(({ readings }) => readings).filter(({ length }) => length > 0);
  return first.filter((reading) => rest.every((readings) => readings.includes(reading)));
}

function shapeOf(finding: Finding, reading: string | undefined): Shape {
  if (!hasValue(finding)) return EMPTY;
  if (finding.home.startsWith('either'))
    return finding.home === `either${reading}` ? SCALARS.double : SCALARS.integer;
  return SCALARS[finding.home as keyof typeof SCALARS];
}
