import { sparkLiteral } from '../../compute/spark/sql.ts';
import { identifier } from '../../compute/sql.ts';
import { type ColumnType, scalarName, typeSql } from '../schema/column-type.ts';
import { isFloat } from '../schema/common-type.ts';
import { storedType } from '../schema/stored-type.ts';
import { sparkText } from './types.ts';

// When a column becomes text, `changes()` spells its old values again to compare them with the new. The other engine
// may have made those, so Spark gives exactly DuckDB's text, or refuses.

export function asText(value: string, type: ColumnType, column: string): string {
  if (['list', 'struct', 'map'].includes(type.kind)) {
    return `to_json(${forJson(value, type, column, 0)}, map('ignoreNullFields', 'false'))`;
  }
  if (isFloat(type)) return floatText(value);
  if (scalarName(type) === 'BLOB' || type.kind === 'geometry' || type.kind === 'union')
    return `CAST(${onlyIf('false', value, type, column)} AS STRING)`;
  const text = sparkText(value, storedType(type));
  const isFraction = type.kind === 'decimal' && type.precision === type.scale;
  return isFraction ? `replace(${text}, '0.', '.')` : text;
}

/** Java writes 1.0E10 and 1.0E-5, where DuckDB writes 10000000000.0 and 1e-05. */
function floatText(value: string): string {
  const text = `CAST(${value} AS STRING)`;
  const exponent = `CAST(substring_index(${text}, 'E', -1) AS INT)`;
  const digits = `regexp_replace(${text}, '([.]0)?E.*', '')`;
  return `CASE WHEN ${text} IN ('NaN', 'Infinity', '-Infinity') THEN replace(lower(${text}), 'inity', '')
WHEN NOT contains(${text}, 'E') THEN ${text}
WHEN ${exponent} BETWEEN -4 AND 15 THEN regexp_replace(CAST(CAST(${text} AS DECIMAL(38, 22)) AS STRING), '(?<=[0-9])0+$', '')
WHEN ${value} IS NOT NULL THEN format_string('%se%+03d', ${digits}, ${exponent}) END`;
}

/** A nested value whose leaves both engines write alike in JSON. */
function forJson(value: string, type: ColumnType, column: string, depth: number): string {
  const inner = (part: string, partType: ColumnType) => forJson(part, partType, column, depth + 1);
  const item = `__tarn_json_${depth}`;
  if (type.kind === 'list') return `transform(${value}, ${item} -> ${inner(item, type.element)})`;
  if (type.kind === 'map') {
    const entry = `struct(${asText(`${item}.key`, type.key, column)}, ${inner(`${item}.value`, type.value)})`;
    return `map_from_entries(transform(map_entries(${value}), ${item} -> ${entry}))`;
  }
  if (type.kind === 'struct') {
    const members = type.fields.map(
      (field) => `${sparkLiteral(field.name)}, ${inner(`${value}.${identifier(field.name)}`, field.type)}`,
    );
    return `CASE WHEN ${value} IS NOT NULL THEN named_struct(${members.join(', ')}) END`;
  }
  const name = typeSql(type);
  if (/^(DATE|TIME|UUID)/.test(name)) return sparkText(value, storedType(type));
  if (/^(BOOLEAN|VARCHAR|ENUM|U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?\b)/.test(name)) return value;
  return onlyIf(
    name === 'DOUBLE' ? `CAST(${value} AS STRING) NOT RLIKE '[EIN]'` : 'false',
    value,
    type,
    column,
  );
}

function onlyIf(condition: string, value: string, type: ColumnType, column: string): string {
  const refusal = `Column "${column}" has become text, and Spark would not spell its ${typeSql(type)} values as DuckDB does. Run this step once on DuckDB.`;
  return `CASE WHEN ${value} IS NULL OR ${condition} THEN ${value} ELSE raise_error(${sparkLiteral(refusal)}) END`;
}
