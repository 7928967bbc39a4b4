import { literal, subquery } from '../../../compute/sql.ts';
import { cellFields } from '../../typing/cells/fields.ts';
import { EMPTY, SCALARS, type Shape, sqlType, TEXT, widen } from '../../typing/shape.ts';
import { scratchPath } from '../bytes.ts';
import type { Payload, ReadContext, Reading, ReadOptions, Staged } from '../part.ts';
import { stage } from '../staging.ts';
import type { CopiedColumn } from './copy-table.ts';
import { selectCopies, TEXT_MARK } from './copy.ts';
import { workbookThread } from './workbook-thread.ts';

/** One sheet of a workbook as a table. */
export async function workbookTable(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Reading> {
  const output = scratchPath(context);
  const { columns, detected, notes, ambiguities } = await workbookThread.run(
    { name: 'table', path, output, options },
    context.session.signal,
  );
  return {
    path: output,
    layout: `sheet ${JSON.stringify(columns)}`,
    detected: { format: 'spreadsheet', ...detected },
    notes,
    ambiguities,
    linesOf: (ordinals) => Promise.resolve(new Map(ordinals.map((row) => [row, row]))),
    stage: (paths, staging) => stageTables(paths, columns, staging),
  };
}

/** Stages each column as two: `t0` for its text cells, and `v0` for cells that have a type of their own. */
async function stageTables(
  paths: readonly string[],
  columns: CopiedColumn[],
  context: ReadContext,
): Promise<Staged> {
  const names = ['verdict', 'sheet_row', 'raw', ...columns.map((_, at) => `c${at}`)];
  const copies = selectCopies(paths, Object.fromEntries(names.map((name) => [name, 'VARCHAR'])));
  const halves = columns.map((_, at) => {
    const isText = `starts_with(c${at}, ${literal(TEXT_MARK)})`;
    return `CASE WHEN ${isText} THEN c${at}[2:] END AS t${at}, CASE WHEN NOT ${isText} THEN c${at} END AS v${at}`;
  });
  const { counts, rows, rejected } = await stage(
    `SELECT file, verdict, sheet_row::BIGINT AS sheet_row, raw, ${halves.join(', ')} FROM ${subquery(copies)}`,
    context,
  );
  return {
    counts,
    rows: `SELECT * REPLACE (sheet_row AS ordinal) FROM ${subquery(rows)}`,
    rejects: `SELECT file, sheet_row AS line, raw, verdict AS reject_reason FROM ${subquery(rejected)}`,
    payload: payload(columns),
  };
}

/** Text cells are typed just as a CSV file's are. A stored 1.234 is not text, and so is never in doubt. */
function payload(columns: CopiedColumn[]): Payload {
  const stored = columns.map(({ kinds }) =>
    kinds.reduce<Shape>(
      (shape, kind) => (kind === 'text' ? shape : widen(shape, kind === 'literal' ? TEXT : SCALARS[kind])),
      EMPTY,
    ),
  );
  return {
    record: `json_object(${columns.map(({ name }, at) => `${literal(name)}, coalesce(v${at}, t${at})`).join(', ')})`,
    async fields(session, rows, options) {
      const cells = columns.map(({ name }, at) => ({ name, sql: `t${at}` }));
      const text = await cellFields(session, rows, cells, options);
      return {
        ...text,
        fields: text.fields.map((field, at) => ({
          ...field,
          shape: widen(field.shape, stored[at] ?? EMPTY),
        })),
        convert(targets) {
          const converted = text.convert(targets);
          const values = converted.values.map(
            (value, at) => `coalesce(CAST(v${at} AS ${sqlType(targets[at] ?? EMPTY)}), ${value})`,
          );
          return { ...converted, values };
        },
      };
    },
  };
}
