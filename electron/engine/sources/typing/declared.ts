import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { requireSelect } from '../../compute/statement.ts';
import { TarnError } from '../../errors.ts';
import type { LoadDialect } from '../load-dialect.ts';
import { PROVENANCE_COLUMNS } from '../files/provenance.ts';
import { KAFKA_COLUMNS } from '../kafka/kafka-config.ts';
import type { SourceConfig } from '../source-config.ts';
import { DATE, TIMESTAMP } from './cells/date-spellings.ts';
import { fold } from './names.ts';
import { type Field, findField, type Shape, sqlType } from './shape.ts';
import { shapeOf } from './typed-fields.ts';

/** The names that Tarn fills itself, which a field of a record must not take. */
export function reservedNames(config: SourceConfig): string[] {
  // changes() adds _change_type, and could never read a table that had it.
  const more = { ...(config.kafka && KAFKA_COLUMNS), ...config.add_columns };
  return [...PROVENANCE_COLUMNS, '_change_type', ...Object.keys(more)];
}

/** The fields that `columns:` gives a `data_type`. */
export async function declaredFields(session: Session, config: SourceConfig): Promise<Field[]> {
  const reserved = reservedNames(config).map(fold);
  const fields: Field[] = [];
  const shapes = new Map<string, Shape | undefined>();
  for (const { name, data_type: type } of config.keep === 'columns' ? (config.columns ?? []) : []) {
    if (!type || reserved.includes(fold(name)) || findField(fields, name)) continue;
    try {
      const shape = shapes.get(type) ?? (await shapeNamed(session, type));
      shapes.set(type, shape);
      if (shape) fields.push({ name, shape });
    } catch (error) {
      if (!(error instanceof TarnError) || error.code === 'cancelled') throw error;
      throw new TarnError('invalid', `The data_type of column "${name}", ${type}, is not a type.`, {
        hint: 'Use one such as VARCHAR, BIGINT, DOUBLE, DECIMAL(18, 2), BOOLEAN, DATE or TIMESTAMP.',
      });
    }
  }
  return fields;
}

async function shapeNamed(session: Session, type: string): Promise<Shape | undefined> {
  const [column] = await session.describe(await requireSelect(session, `SELECT CAST(NULL AS ${type})`));
  return column && shapeOf(column.type, true);
}

/**
 * JSON has no dates, and no text format has decimals, so such values arrive as text.
 * They take their declared type if each of them survives it, and the table has not become text already.
 */
export async function narrowToDeclared(
  dialect: LoadDialect,
  select: string,
  declared: readonly Field[],
  stored: readonly Field[],
): Promise<string> {
  const spelt = declared.flatMap((field) => {
    const pattern = spellingOf(field.shape);
    const { name, shape } = findField(stored, field.name) ?? field;
    return pattern && sqlType(shape) === sqlType(field.shape)
      ? [{ name, type: sqlType(shape), pattern }]
      : [];
  });
  if (spelt.length === 0) return select;
  const columns = await dialect.columns(select);
  const candidates = spelt.filter(({ name }) => findField(columns, name)?.isText);
  if (candidates.length === 0) return select;

  const valueOf = (name: string) => `nullif(${dialect.trim(identifier(name))}, '')`;
  const checks = candidates.map(
    ({ name, type, pattern }, at) => `count(${valueOf(name)}) = count(CASE
      WHEN ${dialect.matches(valueOf(name), pattern)} THEN TRY_CAST(${valueOf(name)} AS ${type}) END) AS fits_${at}`,
  );
  const [row] = await dialect.rows<Record<string, boolean>>(
    `SELECT ${checks.join(', ')} FROM ${subquery(select)}`,
  );
  const fitting = candidates.filter((_, at) => row?.[`fits_${at}`]);
  if (fitting.length === 0) return select;
  const items = columns.map(({ name }) => {
    const type = findField(fitting, name)?.type;
    return type ? `CAST(${valueOf(name)} AS ${type}) AS ${identifier(name)}` : identifier(name);
  });
  return `SELECT ${items.join(', ')} FROM ${subquery(select)}`;
}

function spellingOf(shape: Shape): string | undefined {
  if (shape.kind === 'decimal') return String.raw`-?(0|[1-9]\d*)(\.\d{0,${shape.scale}}0*)?`;
  if (sqlType(shape) === 'DATE') return DATE;
  return sqlType(shape) === 'TIMESTAMP' ? `${DATE}|${TIMESTAMP}Z?` : undefined;
}
