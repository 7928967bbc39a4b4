import type { SparkSession } from '../../compute/spark/session.ts';
import { sparkLiteral } from '../../compute/spark/sql.ts';
import { sameType } from '../../lake/schema/column-type.ts';
import { parseType } from '../../lake/schema/parse-type.ts';
import { storedType } from '../../lake/schema/stored-type.ts';
import { sparkTypeSql } from '../../lake/spark/types.ts';
import type { LoadDialect } from '../load-dialect.ts';
import { NeedsLocal } from './needs-local.ts';

// Patterns here are Java's. Their repetitions are possessive, since Java recurses on any other repeated group.

export function matches(value: string, pattern: string): string {
  return contains(value, String.raw`\A(?:${pattern})\z`);
}

export function contains(value: string, pattern: string): string {
  return `regexp_like(${value}, ${sparkLiteral(pattern)})`;
}

export function replaceAll(value: string, pattern: string, replacement = ''): string {
  return `regexp_replace(${value}, ${sparkLiteral(pattern)}, ${sparkLiteral(replacement)})`;
}

export function extract(value: string, pattern: string): string {
  return `regexp_extract(${value}, ${sparkLiteral(pattern)}, 1)`;
}

export function extractAll(value: string, pattern: string, group = 0): string {
  return `regexp_extract_all(${value}, ${sparkLiteral(pattern)}, ${group})`;
}

/** `body`, in which `name` stands for `value`. Spark would work out a repeated expression each time. */
export function bind(name: string, value: string, body: string): string {
  return `transform(array(${value}), ${name} -> ${body})[0]`;
}

export function sparkDialect(spark: SparkSession): LoadDialect {
  return {
    rows: (sql) => spark.rows(sql),
    columns: async (select) =>
      (await spark.describe(select)).map(({ name, type }) => ({
        name,
        isText: type.kind === 'scalar' && type.name === 'string',
      })),
    type: sparkType,
    lookUp: (values, position) => `array(${values.map(sparkLiteral).join(', ')})[${position}]`,
    matches,
    contains,
    trim: (value) => replaceAll(value, String.raw`\A\p{Zs}++|\p{Zs}++\z`),
  };
}

/** Spark's name for one of DuckDB's types, if it has the very same type. */
export function sparkType(name: string): string {
  const type = parseType(name.replace(/(DECIMAL\(\d+,) /g, '$1'));
  if (!type || !sameType(type, storedType(type))) throw new NeedsLocal(`Spark has no type like ${name}`);
  return sparkTypeSql(type);
}

/** A name in a schema, which Spark may parse without the session's settings. */
export function schemaName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}
