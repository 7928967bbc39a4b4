import { identifier, subquery } from '../compute/sql.ts';
import { requireSelect } from '../compute/statement.ts';
import { TarnError } from '../errors.ts';
import { loadDialect } from './load-dialect.ts';
import { NO_PROVENANCE } from './files/provenance.ts';
import { KAFKA_COLUMNS } from './kafka/kafka-config.ts';
import { CELL_COLUMNS } from './readers/spreadsheet/cell-list.ts';
import type { SourceConfig } from './source-config.ts';
import type { SourceContext } from './source.ts';
import { declaredFields } from './typing/declared.ts';
import { findField, sqlType } from './typing/shape.ts';

type Context = Pick<SourceContext, 'session' | 'dialect' | 'table'>;

/** Zero rows, with the columns that every load has: a source with no data yet is an empty table. */
export async function emptySelect(config: SourceConfig, context: Context): Promise<string> {
  const declared = (await declaredFields(context.session, config))
    .filter(({ name }) => !findField(context.table.columns, name))
    .map(({ name, shape }) => `NULL::${sqlType(shape)} AS ${identifier(name)}`);
  const cells = Object.entries(CELL_COLUMNS).map(([name, type]) => `NULL::${type} AS ${identifier(name)}`);
  const items = {
    columns: declared,
    record: ['NULL::VARCHAR AS record'],
    raw: ['NULL::VARCHAR AS raw_payload'],
    cells,
  }[config.keep];
  return withAddedColumns(
    `SELECT ${[...items, '*'].join(', ')} FROM ${subquery(NO_PROVENANCE)}`,
    config,
    context,
  );
}

/** Rows from elsewhere have Kafka's columns too, if their source has a topic. */
export async function withKafkaColumns(
  select: string,
  config: SourceConfig,
  context: Omit<Context, 'table'>,
): Promise<string> {
  const dialect = loadDialect(context);
  if (!config.kafka || findField(await dialect.columns(select), '_kafka_offset')) return select;
  const nulls = Object.entries(KAFKA_COLUMNS).map(([name, type]) => `NULL::${dialect.type(type)} AS ${name}`);
  return `SELECT *, ${nulls.join(', ')} FROM ${subquery(select)}`;
}

/** Loaded rows, with Kafka's columns and those of `add_columns` after their own. */
export async function withAddedColumns(
  loaded: string,
  config: SourceConfig,
  context: Context,
): Promise<string> {
  const { session, table } = context;
  const dialect = loadDialect(context);
  const select = await withKafkaColumns(loaded, config, context);
  const added = Object.entries(config.add_columns ?? {}).map(([name, sql]) => ({ name, sql }));
  if (added.length === 0) return select;
  // An expression may read a column that earlier files had and these lack.
  const present = [...(await dialect.columns(select)), ...added];
  const absent = table.columns
    .filter(({ name }) => !findField(present, name))
    .map(({ name, type }) => `NULL::${dialect.type(String(type))} AS ${identifier(name)}`);

  let rows = `SELECT ${['*', ...absent].join(', ')} FROM ${subquery(select)}`;
  for (const { name, sql } of added) {
    const item = `${subquery(sql)} AS ${identifier(name)}`;
    rows = `SELECT *, ${item} FROM ${subquery(rows)}`;
    try {
      await requireSelect(session, `SELECT ${item}`);
      await dialect.columns(rows);
    } catch (error) {
      if (!(error instanceof TarnError) || ['cancelled', 'remote', 'timeout'].includes(error.code))
        throw error;
      throw new TarnError(
        'invalid',
        `add_columns cannot compute "${name}": ${error.message.split('\n')[0]}`,
        {
          hint: 'Write one SQL expression. A field that it reads needs a data_type under columns, so that it exists before any file has it.',
        },
      );
    }
  }
  return rows;
}
