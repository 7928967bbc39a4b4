import { TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import type { SchemaPolicy } from '../write.ts';
import { type Column, findColumn, sameType, scalarName, typeSql } from './column-type.ts';
import { commonType } from './common-type.ts';
import { storedType } from './stored-type.ts';

/** The columns that a table has after it takes in rows with the `incoming` ones. */
export function evolve(
  table: TableName,
  current: readonly Column[],
  incoming: readonly Column[],
  policy: SchemaPolicy,
): Column[] {
  const added = incoming.filter(({ name }) => !findColumn(current, name));
  const missing = current.filter(({ name }) => !findColumn(incoming, name));
  const differences = [
    ...added.map(({ name }) => `"${name}" is new`),
    ...missing.map(({ name }) => `"${name}" is missing`),
  ];
  const widened = current.map((column) => {
    const { name } = column;
    const arriving = findColumn(incoming, name)?.type ?? column.type;
    // A column that arrived empty is text until its first values come. The rewrite refuses any value that would change.
    const retyped = policy === 'absorb' && scalarName(column.type) === 'VARCHAR' ? arriving : undefined;
    const type = commonType(column.type, arriving, policy === 'absorb') ?? retyped;
    if (type && sameType(type, column.type)) return column;
    const difference = `"${name}" is ${typeSql(column.type)} in the table and ${typeSql(arriving)} in the new rows`;
    if (!type) {
      throw new TarnError('invalid', `${table}: column ${difference}, and no type holds both exactly.`, {
        hint: 'Cast the column in the SELECT, or rebuild the table with --full-refresh.',
      });
    }
    differences.push(difference);
    return { name, type };
  });

  if (policy === 'fail' && differences.length > 0) {
    throw new TarnError('invalid', `The columns of ${table} would change: ${differences.join('; ')}.`, {
      hint: 'Change the SELECT or on_schema_change, or rebuild the table with --full-refresh.',
    });
  }
  if (policy === 'ignore') return widened;
  return [...widened.filter((column) => policy !== 'sync' || !missing.includes(column)), ...added];
}

/**
 * Whether files written with the columns `from` must be rewritten to serve as `to`. Few readers can widen a type,
 * and a dropped column left in the files would come back to life when its name is next used.
 */
export function needsRewrite(from: readonly Column[], to: readonly Column[]): boolean {
  return from.some(({ name, type }) => {
    const next = findColumn(to, name);
    return !next || !sameType(storedType(type), storedType(next.type));
  });
}

export function sameColumns(a: readonly Column[], b: readonly Column[]): boolean {
  return sameType({ kind: 'struct', fields: [...a] }, { kind: 'struct', fields: [...b] });
}
