import { listValue, type DuckDBType, type DuckDBValue } from '@duckdb/node-api';
import type { Session } from '../compute/session.ts';
import { TarnError } from '../errors.ts';
import { suggest } from '../suggest.ts';

/** A filter's value as text, or a list of texts, with the SQL type that it is bound as. */
export interface Parameter {
  type: string;
  value: string | string[] | null;
}

export type ParameterSet = Record<string, Parameter>;

export interface TypedBindings {
  values: Record<string, DuckDBValue>;
  types: Record<string, DuckDBType>;
}

const BINDABLE =
  /^(BOOLEAN|U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\)|DATE|TIME|TIMESTAMP(_NS| WITH TIME ZONE)?)$/;

/** Any other type is bound as text, so a type's name never carries anything else into SQL. */
export function bindableType(type: string): string {
  return BINDABLE.test(type) ? type : 'VARCHAR';
}

/** Values for exactly these names. They are typed, NULL included, so that `$day - 7` and `year($day)` work. */
export async function typedBindings(
  session: Session,
  names: string[],
  parameters: ParameterSet,
): Promise<TypedBindings> {
  const bindings: TypedBindings = { values: {}, types: {} };
  for (const name of names) {
    const parameter = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
    if (!parameter) {
      const known = Object.keys(parameters).map((each) => `$${each}`);
      throw new TarnError('query', `No filter before this query is named $${name}.`, {
        hint: suggest(`$${name}`, known),
      });
    }
    const { type, value } = parameter;
    const cast = `${bindableType(type.replace(/\[]$/, ''))}${type.endsWith('[]') ? '[]' : ''}`;
    const reader = await session.use((connection) =>
      connection.runAndReadAll(`SELECT CAST($1 AS ${cast})`, [
        Array.isArray(value) ? listValue(value) : value,
      ]),
    );
    bindings.values[name] = reader.value(0, 0);
    bindings.types[name] = reader.columnType(0);
  }
  return bindings;
}
