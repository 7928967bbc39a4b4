import type { Session } from '../../../compute/session.ts';
import { identifier, literal, literalList, subquery } from '../../../compute/sql.ts';
import { TarnError } from '../../../errors.ts';
import type { Fields } from '../columns.ts';
import { commonLayouts, JSON_STRING, MAX_LAYOUT_RECORD } from './layouts.ts';
import { MARKER, MAX_FIELDS, Outline } from './outline.ts';
import { numberKind } from '../number-kind.ts';
import { findField, type Shape, sqlType } from '../shape.ts';

const SAMPLE_RECORDS = 300;

const TOKEN = String.raw`${JSON_STRING}|-?\d[\d.eE+-]*|\{\s*\}|[^"\d{-]+|.`;
const LONG_NUMBER = String.raw`[:,[]\s*(-?\d[\d.]{15}[\d.eE+-]*|-?[\d.]+[eE][+-]?\d{3,})`;

// DuckDB parses a number into 64 bits before anything can look at it, and calls `{}` a mix of types.
// The few records that have either are taken apart as text.
const NEEDS_CARE = `CASE
  WHEN NOT regexp_matches(text, ${literal(String.raw`${LONG_NUMBER}|\{\s*\}`)}) THEN false
  WHEN regexp_matches(text, ${literal(String.raw`\{\s*\}`)}) THEN true
  ELSE len(list_filter(regexp_extract_all(text, ${literal(LONG_NUMBER)}, 1),
    lambda token: ${numberKind('token')} IN ('long', 'text'))) > 0 END`;

const IS_NUMBER = String.raw`regexp_matches(token, '^-?\d')`;

function mapTokens(mapping: string): string {
  return `CASE WHEN ${NEEDS_CARE} THEN array_to_string(list_transform(
    regexp_extract_all(text, ${literal(TOKEN)}), lambda token: CASE ${mapping} ELSE token END), '') ELSE text END`;
}

const MARKED_KEY = literal(`{${JSON.stringify(MARKER).slice(0, -1)}`);
const WITH_MARKERS = mapTokens(`WHEN ${IS_NUMBER} THEN ${MARKED_KEY} || ${numberKind('token')} || '":0}'
  WHEN token LIKE '{%}' THEN ${MARKED_KEY} || 'object":0}'`);
const WITH_INEXACT_NUMBERS_QUOTED = mapTokens(`WHEN NOT ${IS_NUMBER} THEN token
  WHEN ${numberKind('token')} = 'text' THEN '"' || token || '"'`);

/** What the JSON objects in the column `text` hold, taken in the order of the column `place`. */
export async function outlineOf(session: Session, telling: string) {
  const outline = new Outline();
  let hasInexactNumbers = false;
  await session.use(async (connection) => {
    const structures = await connection.stream(
      `SELECT json_structure(${WITH_MARKERS})::VARCHAR AS structure FROM ${subquery(telling)}
       GROUP BY structure ORDER BY min(place)`,
    );
    for await (const chunk of structures.yieldRowsJson()) {
      for (const [structure] of chunk) {
        if (typeof structure !== 'string') continue;
        hasInexactNumbers ||= structure.includes(JSON.stringify(`${MARKER}text`));
        outline.add(JSON.parse(structure));
      }
    }
  });
  if (outline.isDictionary) {
    throw new TarnError('invalid', `The JSON records have more than ${MAX_FIELDS} different fields.`, {
      hint: 'Set `keep: record` on the source, and pick the fields in a model.',
    });
  }
  return { outline, hasInexactNumbers };
}

/** The fields of the JSON objects in the column `text`, from every record and not a sample. */
export async function jsonFields(session: Session, rows: string): Promise<Fields> {
  return fieldsShownBy(session, await tellingRecords(session, rows), rows);
}

/**
 * The fields of `rows`, given those of its records that show every key and kind of value.
 * `parsedAs` is a quicker way to the same rows: a SELECT of `file`, `ordinal` and `parsed`, a struct of that type.
 */
export async function fieldsShownBy(
  session: Session,
  telling: string,
  rows: string,
  parsedAs?: (type: string) => string,
): Promise<Fields> {
  const { outline, hasInexactNumbers } = await outlineOf(session, telling);
  const { fields } = outline;
  const record = hasInexactNumbers ? WITH_INEXACT_NUMBERS_QUOTED : 'text';
  return {
    fields,
    convert(shapes) {
      const target: Shape = {
        kind: 'struct',
        fields: fields.map(({ name, shape }, index) => ({ name, shape: shapes[index] ?? shape })),
      };
      if (fields.length === 0) return { rows, values: [] };
      const values = fields.map(({ name }) => `parsed[${literal(name)}]`);
      if (parsedAs && !hasInexactNumbers && isRegular(outline, target))
        return { rows: parsedAs(sqlType(target)), values };
      const records = `SELECT file, ordinal, ${record} AS record FROM ${subquery(rows)}`;
      return {
        rows: `SELECT file, ordinal, ${convert('record', outline, target, 0)} AS parsed FROM ${subquery(records)}`,
        values,
      };
    },
  };
}

/** Records as `outlineOf` takes them. */
export function placed(rows: string): string {
  return `SELECT text, (file::BIGINT << 40) + ordinal AS place FROM ${subquery(rows)}`;
}

/** An example of each common layout, and every record that is laid out in another way. */
async function tellingRecords(session: Session, rows: string): Promise<string> {
  const all = placed(rows);
  const sample = await session.rows<{ text: string }>(
    `SELECT text FROM (${all} LIMIT ${SAMPLE_RECORDS}) WHERE strlen(text) <= ${MAX_LAYOUT_RECORD}`,
  );
  if (sample.length < SAMPLE_RECORDS) return all;
  const { pattern, examples } = commonLayouts(sample.map(({ text }) => text));
  return `${all} WHERE NOT regexp_full_match(text, ${literal(pattern)})
    UNION ALL SELECT unnest(${literalList(examples)}::VARCHAR[]), unnest(range(-${examples.length}, 0))`;
}

/** One call of `from_json` wherever the keys are the fields' names, and a field at a time where they are not. */
function convert(json: string, outline: Outline, target: Shape, depth: number): string {
  if (isRegular(outline, target)) return `from_json(${json}, ${literal(structureOf(target))})`;
  if (target.kind === 'list' && outline.element) {
    const item = `item_${depth}`;
    const element = convert(item, outline.element, target.element, depth + 1);
    return `list_transform(from_json(${json}, '["JSON"]'), lambda ${item}: ${element})`;
  }
  const { fields } = outline;
  const entries = (target.kind === 'struct' ? target.fields : []).map(({ name, shape }) => {
    const values = (findField(fields, name)?.spellings ?? []).map(([key, child]) => {
      const pointer = `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
      return convert(`json_extract(${json}, ${literal(pointer)})`, child, shape, depth);
    });
    return `${identifier(name)} := coalesce(${[...values, `NULL::${sqlType(shape)}`].join(', ')})`;
  });
  return `CASE WHEN json_type(${json}) = 'OBJECT' THEN struct_pack(${entries.join(', ')}) END`;
}

function isRegular(outline: Outline, target: Shape): boolean {
  if (target.kind === 'list') return !outline.element || isRegular(outline.element, target.element);
  if (target.kind !== 'struct') return true;
  return outline.fields.every(({ name, spellings }) => {
    const field = findField(target.fields, name);
    return spellings.every(([key, child]) => key === field?.name && isRegular(child, field.shape));
  });
}

/** Written by hand, because a JavaScript object would move keys that look like numbers to the front. */
function structureOf(shape: Shape): string {
  if (shape.kind === 'list') return `[${structureOf(shape.element)}]`;
  if (shape.kind !== 'struct') return JSON.stringify(sqlType(shape));
  return `{${shape.fields.map((field) => `${JSON.stringify(field.name)}:${structureOf(field.shape)}`).join()}}`;
}
