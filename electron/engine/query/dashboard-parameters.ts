import { listValue, type DuckDBValue } from '@duckdb/node-api';
import { isName, isSymbol, tokenize } from '../compute/tokens.ts';
import { TarnError } from '../errors.ts';
import { suggest } from '../suggest.ts';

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
  const tokens = tokenize(select);
  let sql = '';
  let copied = 0;
  for (const [index, sign] of tokens.entries()) {
    const name = tokens[index + 1];
    if (!isSymbol(sign, '$') || !isName(name)) continue;
    const { type, value } = findParameter(parameters, name.text);
    const cast = `${bindableType(type.replace(/\[]$/, ''))}${type.endsWith('[]') ? '[]' : ''}`;
    sql += `${select.slice(copied, sign.start)} CAST(${select.slice(sign.start, name.end)} AS ${cast})`;
    copied = name.end;
    values[name.text] = Array.isArray(value) ? listValue(value) : value;
  }
  return { sql: sql + select.slice(copied), values: copied > 0 ? values : undefined };
}

function findParameter(parameters: ParameterSet, name: string): Parameter {
  const parameter = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
  if (parameter) return parameter;
  const known = Object.keys(parameters).map((each) => `$${each}`);
  throw new TarnError('query', `No filter before this query is named $${name}.`, {
    hint: suggest(`$${name}`, known),
  });
}
