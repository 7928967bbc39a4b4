import { writeFile } from 'node:fs/promises';
import type { ResultColumn } from '../../compute/session.ts';
import type { SparkSession } from '../../compute/spark/session.ts';
import { sparkLiteral } from '../../compute/spark/sql.ts';
import { subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { scratchPath } from '../readers/bytes.ts';
import type { ReadContext, Reading, ReadOptions } from '../readers/part.ts';
import { fileArguments } from '../readers/staging.ts';
import { EMPTY, findField, type Shape, sqlType } from '../typing/shape.ts';
import { measuredFields, shapeOf } from '../typing/typed-fields.ts';
import { NeedsLocal } from './needs-local.ts';
import { NO_REJECTS, scanFiles, tally } from './records.ts';
import { schemaName, sparkDialect, sparkType } from './sql.ts';

/** The types whose values both engines write as the same text. */
const SAME_TEXT = /^(VARCHAR|BOOLEAN|(TINY|SMALL|BIG)INT|INTEGER|DATE)$/;

/** DuckDB reads the columns from a copy of the footer, so a file has the same types on both engines. */
export async function parquetReading(
  spark: SparkSession,
  path: string,
  footer: Buffer,
  { keep }: ReadOptions,
  context: ReadContext,
): Promise<Reading> {
  const columns = await columnsOf(footer, context);
  if (!columns) throw new NeedsLocal('is a Parquet file that is packed or damaged', [path]);
  const cells = columns.map((column, at) => ({
    ...column,
    sql: `c${at}`,
    shape: shapeOf(column.type, true),
  }));
  // DuckDB renames a repeated name, under which Spark would find only nulls.
  if (namesIn({ kind: 'struct', fields: cells }).some((name) => !footer.includes(name)))
    throw new NeedsLocal('has two columns of one name', [path]);
  const unlike = cells.find(({ shape }) => !SAME_TEXT.test(sqlType(shape)));
  if (keep !== 'columns' && unlike)
    throw new NeedsLocal(`has a ${sqlType(unlike.shape)} column, which Spark would write as other text`, [
      path,
    ]);
  const schema = cells
    .map(({ name, shape }) => `${schemaName(name)} ${sparkType(sqlType(shape))}`)
    .join(', ');
  return {
    path,
    detected: { format: 'parquet' },
    layout: `parquet ${JSON.stringify(columns.map(({ name, type }) => [name, String(type)]))}`,
    async stage(paths) {
      const select = [
        ...cells.map(({ name, sql }) => `${schemaName(name)} AS ${sql}`),
        '_metadata.row_index + 1 AS ordinal',
      ];
      const rows = await scanFiles(spark, { format: 'parquet', paths: [...paths], schema, select });
      // Reading every value here is what pins a damaged page on its file.
      const touched = cells.map(({ sql }) => `count(${sql})`).join(' + ');
      const { counts } = await tally(
        spark,
        paths,
        `SELECT *, NULL::STRING AS verdict FROM ${subquery(rows)}`,
        [`${touched} AS touched`],
      );
      const entries = cells.map(({ name, sql }) => `${sparkLiteral(name)}, ${sql}`);
      return {
        counts,
        rows,
        rejects: NO_REJECTS,
        payload: {
          record: `to_json(named_struct(${entries.join(', ')}), map('ignoreNullFields', 'false'))`,
          async fields() {
            const fields = await measuredFields(sparkDialect(spark), rows, cells);
            return {
              fields,
              convert: (targets) => ({
                rows,
                values: fields.map(({ sql, shape }, at) => convert(sql, shape, targets[at] ?? shape)),
              }),
            };
          },
        },
      };
    },
  };
}

async function columnsOf(footer: Buffer, context: ReadContext): Promise<ResultColumn[] | undefined> {
  const copy = scratchPath(context);
  await writeFile(copy, Buffer.concat([Buffer.from('PAR1'), footer]));
  try {
    return await context.session.describe(`FROM read_parquet(${fileArguments([copy])})`);
  } catch (error) {
    if (error instanceof TarnError && error.code === 'query') return undefined;
    throw error;
  }
}

function namesIn(shape: Shape): string[] {
  if (shape.kind === 'list') return namesIn(shape.element);
  return shape.kind === 'struct'
    ? shape.fields.flatMap((field) => [field.name, ...namesIn(field.shape)])
    : [];
}

function convert(value: string, from: Shape, to: Shape, depth = 0): string {
  const type = sparkType(sqlType(to));
  if (from.kind === 'empty') return `NULL::${type}`;
  if (sqlType(from) === sqlType(to)) return value;
  if (from.kind === 'list' && to.kind === 'list')
    return `transform(${value}, item_${depth} -> ${convert(`item_${depth}`, from.element, to.element, depth + 1)})`;
  if (from.kind === 'struct' && to.kind === 'struct') {
    const entries = to.fields.map(({ name, shape }) => {
      const own = findField(from.fields, name) ?? { name, shape: EMPTY };
      return `${sparkLiteral(name)}, ${convert(`${value}.${schemaName(own.name)}`, own.shape, shape, depth)}`;
    });
    return `IF(${value} IS NULL, NULL, named_struct(${entries.join(', ')}))`;
  }
  if (to.kind === 'text' && !SAME_TEXT.test(sqlType(from)))
    throw new NeedsLocal(`a ${sqlType(from)} column becomes text, which Spark would spell in another way`);
  return `CAST(${value} AS ${type})`;
}
