import { type Finding, isText } from './kinds.ts';
import type { Remark } from '../columns.ts';
import { type Doubt, hasValue, type Verdict } from './conventions.ts';

const KEEP = 'To keep it as it is written, list the column under `files.text_columns`.';

const DATE_NAME = /(^|[\W_])(date|day|datum|fecha)$|^(date|fecha)[\W_]/i;

export function doubtRemark(field: string, { cause, example, choices }: Doubt): Remark {
  const isNumber = example.family === 'number';
  const option = isNumber ? 'decimal' : 'date_order';
  const open = isNumber
    ? 'in which the mark can separate decimals or thousands'
    : example.style === 'code'
      ? 'which can be a code or a date'
      : 'which can be read as more than one date';
  const reason = {
    open,
    contrary: `which does not fit \`files.${option}\``,
    mixed: `which has another ${isNumber ? 'decimal mark' : 'order of day and month'} than its other values`,
  }[cause];
  const set = `Set \`files.${option}\` to ${choices.map((choice) => (isNumber ? `'${choice}'` : choice)).join(' or ')}`;
  return {
    ...remark(
      field,
      example,
      reason,
      `${cause === 'mixed' ? 'Spell its values in one way' : set}, or list the column under \`files.text_columns\`.`,
    ),
    ambiguity: { option, choices },
  };
}

/** What a user should hear about a column of one file that got a type. */
export function typedRemarks(
  field: string,
  findings: readonly Finding[],
  verdict: Verdict,
  isCommaFile: boolean,
): Remark[] {
  const short = findings.find(({ style }) => ['short', 'code', 'named'].includes(style));
  const comma =
    isCommaFile && verdict.reading === ',' ? findings.find(({ readings }) => readings.length > 0) : undefined;
  const serial = DATE_NAME.test(field)
    ? findings.find(({ value }) => /^[34]\d{4}(\.\d+)?$/.test(value))
    : undefined;
  return [
    remarkIf(
      field,
      serial,
      "which is read as a number, but may be a spreadsheet's count of days",
      "Format the column as dates and save the file again, or add the number to DATE '1899-12-30' in a model.",
    ),
    nullRemarks(field, findings),
    remarkIf(field, short, 'which is read as a date between 1969 and 2068', KEEP),
    remarkIf(field, comma, 'which is read with a decimal comma', KEEP),
    remarkIf(
      field,
      verdict.assumedFor,
      'which is read with a decimal point, as commas separate the cells',
      "Set `files.decimal` to '.' to confirm that, or to ',' if the point separates thousands.",
    ),
  ].flat();
}

export function nullRemarks(field: string, findings: readonly Finding[]): Remark[] {
  const word = findings.find(({ family }) => family === 'missing');
  return remarkIf(field, word, 'which is read as null', KEEP);
}

/** Why a column that mostly holds numbers or dates is text all the same. */
export function spoiltRemarks(
  field: string,
  findings: readonly Finding[],
  sample: readonly Finding[],
): Remark[] {
  const counts = new Map<string, number>();
  for (const each of sample.filter(hasValue)) {
    const family = each.family === 'unit' ? 'number' : isText(each) ? 'text' : each.family;
    counts.set(family, (counts.get(family) ?? 0) + each.count);
  }
  const [[usual] = []] = [...counts].sort(([, a], [, b]) => b - a);
  if (usual !== 'number' && usual !== 'date') return [];
  const misfit = findings.find((each) => hasValue(each) && (each.family !== usual || isText(each)));
  return remarkIf(
    field,
    misfit?.family === 'code' ? undefined : misfit,
    `which no ${usual} holds exactly, so the column is text`,
    'Correct the value, convert the column in a model, or list it under `files.text_columns`.',
  );
}

/** What is worth telling once for a whole file. */
export function fileRemarks(names: readonly string[], findings: readonly Finding[]): Remark[] {
  const padded = findings.find((each) => each.isPadded && isText(each));
  const total = findings.find(({ family }) => family === 'total');
  return [
    remarkIf(
      names[padded?.cell ?? 0] ?? '',
      padded,
      'with spaces around it. Such spaces are dropped in every column',
      'To keep them, list a column under `files.text_columns`.',
    ),
    remarkIf(
      names[0] ?? '',
      total,
      'which may mark a row of totals. The row is loaded as data',
      'Filter such rows out in a model, or set `files.footer_rows` if they come last.',
    ),
  ].flat();
}

function remarkIf(field: string, finding: Finding | undefined, reason: string, hint: string): Remark[] {
  return finding ? [remark(field, finding, reason, hint)] : [];
}

function remark(field: string, { file, ordinal, value }: Finding, reason: string, hint: string): Remark {
  return {
    file,
    ordinal,
    field,
    message: `Column "${field}" has ${JSON.stringify(value)}, ${reason}.`,
    hint,
  };
}
