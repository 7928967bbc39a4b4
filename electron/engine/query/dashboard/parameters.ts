import { listValue, type DuckDBValue } from '@duckdb/node-api';
import { literal, literalList } from '../../compute/sql.ts';
import { isName, isSymbol, tokenize } from '../../compute/tokens.ts';
import { TarnError } from '../../errors.ts';
import { suggest } from '../../suggest.ts';

/** A filter's value as text, or a list of texts, with the SQL type that it is bound as. */
export interface Parameter {
  type: string;
  value: string | string[] | null;
}

export type ParameterSet = Record<string, Parameter>;

const BINDABLE =
  /^(BOOLEAN|U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\)|DATE|TIME|TIMESTAMP(_NS| WITH TIME ZONE)?)$/;

/** Any other type is bound as text, so a type's name never carries anything else into SQL. */
export function bindableType(type: string): string {
  return BINDABLE.test(type) ? type : 'VARCHAR';
}

/**
 * The values that `select` uses, and `select` with a cast around each `$name`. A bound NULL has no type
 * of its own, so `year($day)` would otherwise fail as soon as the control was emptied. Lines keep their numbers.
 */
export function bindParameters(select: string, parameters: ParameterSet) {
  const values: Record<string, DuckDBValue> = {};
  const sql = castParameters(select, parameters, (name, value, written) => {
    values[name] = Array.isArray(value) ? listValue(value) : value;
    return written;
  });
  return { sql, values: Object.keys(values).length > 0 ? values : undefined };
}

/** `select` with the values written in as literals, so that it runs where there are no filters. */
export function inlineParameters(select: string, parameters: ParameterSet): string {
  return castParameters(select, parameters, (_, value) =>
    Array.isArray(value) ? literalList(value) : literal(value),
  );
}

function castParameters(
  select: string,
  parameters: ParameterSet,
  operand: (name: string, value: Parameter['value'], written: string) => string,
): string {
  const tokens = tokenize(select);
  let sql = '';
  let copied = 0;
  for (const [index, sign] of tokens.entries()) {
    const name = tokens[index + 1];
    if (!isSymbol(sign, '$') || !isName(name)) continue;
    const { type, value } = findParameter(parameters, name.text);
    const cast = `${bindableType(type.replace(/\[]$/, ''))}${type.endsWith('[]') ? '[]' : ''}`;
    const before = select.slice(copied, sign.start).replace(/[^\s(]$/, '$& ');
    sql += `${before}CAST(${operand(name.text, value, select.slice(sign.start, name.end))} AS ${cast})`;
    copied = name.end;
  }
  return sql + select.slice(copied);
}

function findParameter(parameters: ParameterSet, name: string): Parameter {
  const parameter = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
  if (parameter) return parameter;
  const known = Object.keys(parameters).map((each) => `$${each}`);
  throw new TarnError('query', `No filter before this query is named $${name}.`, {
    hint: suggest(`$${name}`, known),
  });
}
