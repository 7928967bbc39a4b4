import type { Session } from '../../../compute/session.ts';
import type { ReadOptions } from '../../readers/part.ts';
import { type Finding, findKinds, isMissing, unpadded } from './kinds.ts';
import type { Fields, Remark } from '../columns.ts';
import { judgeFile, type Verdict } from './conventions.ts';
import { DATE_ORDERS, type DateOrder, moment } from './date-spellings.ts';
import { fold } from '../names.ts';
import { type DecimalMark, plainNumber } from './number-spellings.ts';
import { doubtRemark, fileRemarks, nullRemarks, spoiltRemarks, typedRemarks } from './remarks.ts';
import { EMPTY, type Shape, sqlType, TEXT, widen } from '../shape.ts';

/** One column of one file. */
interface Judged extends Verdict {
  file: number;
  findings: Finding[];
}

/** An engine's SQL for reading cells. */
export interface CellSql {
  type(name: string): string;
  unpadded(cell: string): string;
  isMissing(value: string): string;
  plainNumber(value: string, mark: DecimalMark): string;
  moment(value: string, order: DateOrder): string;
}

type Cells = readonly { name: string; sql: string }[];
type Options = Omit<ReadOptions, 'keep'>;

const DUCKDB_CELLS: CellSql = { type: (name) => name, unpadded, isMissing, plainNumber, moment };

/** Types columns of text cells by what every one of their values is. `rows` also has `file` and `ordinal`. */
export async function cellFields(
  session: Session,
  rows: string,
  cells: Cells,
  options: Options = {},
): Promise<Fields> {
  return judgeCells(
    rows,
    cells,
    await findKinds(session, rows, openCells(cells, options)),
    options,
    DUCKDB_CELLS,
  );
}

/** The SQL of each cell whose type is not given. */
export function openCells(cells: Cells, options: Options): (string | undefined)[] {
  const asText = new Set(options.text_columns?.map(fold));
  return cells.map(({ name, sql }) => (asText.has(fold(name)) ? undefined : sql));
}

/** Each file settles its own decimal mark and date order, so that it reads the same in any company. */
export function judgeCells(
  rows: string,
  cells: Cells,
  { sample, findings }: Record<'sample' | 'findings', readonly Finding[]>,
  options: Options,
  engine: CellSql,
): Fields {
  const open = openCells(cells, options);
  const byCell = (some: readonly Finding[]) => {
    const groups = groupBy(some, ({ cell }) => cell);
    return cells.map((_, cell) => groups.get(cell) ?? []);
  };

  const judged = cells.map((): Judged[] => []);
  const remarks: Remark[] = [];
  const names = cells.map(({ name }) => name);
  for (const [file, own] of groupBy(findings, (finding) => finding.file)) {
    const columns = byCell(own);
    for (const [cell, verdict] of judgeFile(columns, options).entries()) {
      judged[cell]?.push({ ...verdict, file, findings: columns[cell] ?? [] });
    }
    remarks.push(...fileRemarks(names, own));
  }

  const ifTyped: Remark[] = [];
  const sampled = byCell(sample);
  const fields = names.map((name, cell) => {
    const files = judged[cell] ?? [];
    const shape = open[cell] ? shapeOfAll(files) : TEXT;
    const settled = shapeOfAll(files.filter(({ doubt }) => !doubt));
    for (const each of files) {
      if (each.doubt) remarks.push({ ...doubtRemark(name, each.doubt), others: settled });
      else if (each.shape.kind === 'text')
        remarks.push(...spoiltRemarks(name, each.findings, sampled[cell] ?? []));
      else if (shape.kind === 'empty') ifTyped.push(...nullRemarks(name, each.findings));
      else if (shape.kind !== 'text') {
        remarks.push(...typedRemarks(name, each.findings, each, options.delimiter === ','));
      }
    }
    return { name, shape };
  });

  return {
    fields,
    remarks,
    ifTyped,
    readings: judged.flatMap((files, cell) =>
      files.flatMap(({ file, reading }) => (reading ? [{ file, field: names[cell] ?? '', reading }] : [])),
    ),
    convert: (targets) => ({
      rows,
      values: cells.map(({ sql }, cell) =>
        convertCell(sql, judged[cell] ?? [], targets[cell] ?? EMPTY, engine),
      ),
    }),
  };
}

function shapeOfAll(files: readonly Judged[]): Shape {
  return files.map(({ shape }) => shape).reduce(widen, EMPTY);
}

function convertCell(cell: string, files: readonly Judged[], target: Shape, engine: CellSql): string {
  const findings = files.flatMap((file) => file.findings);
  const value = findings.some(({ isPadded }) => isPadded) ? `nullif(${engine.unpadded(cell)}, '')` : cell;
  if (target.kind === 'text') return value;

  const type = engine.type(sqlType(target));
  const cast = `CAST(nullif(${value}, '') AS ${type})`;
  const cases = findings.some(({ family }) => family === 'missing')
    ? [`WHEN ${engine.isMissing(value)} THEN NULL`]
    : [];
  const spelt = files.filter(
    ({ reading, findings: own }) =>
      reading === ',' ||
      own.some(({ family, isPlain }) => !isPlain && (family === 'number' || family === 'date')),
  );
  const isDate = findings.some(({ family }) => family === 'date');
  for (const [reading, group] of groupBy(spelt, (file) => file.reading)) {
    const plain = isDate
      ? engine.moment(value, DATE_ORDERS.find((order) => order === reading) ?? 'dmy')
      : engine.plainNumber(`nullif(${value}, '')`, reading === ',' ? ',' : '.');
    cases.push(`WHEN file IN (${group.map(({ file }) => file).join()}) THEN CAST(${plain} AS ${type})`);
  }
  return cases.length > 0 ? `CASE ${cases.join(' ')} ELSE ${cast} END` : cast;
}

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return groups;
}
