import { expect } from 'vitest';
import { identifier } from '../../../electron/engine/compute/sql.ts';
import type { RunRecord } from '../../../electron/engine/run/record/run-record.ts';

/** A workspace from `openWorkspace`. */
interface Lake {
  rows(sql: string): Promise<Record<string, unknown>[]>;
}

/** A column is named alone, for every table, or as `schema.table.column`. */
export interface Allowances {
  /** Columns whose values are not compared, such as load times. Their names and types still are. */
  ignore?: string[];
  /** The columns that a model rounds, with their decimal places. These may differ by one in the last place. */
  rounded?: Record<string, number>;
}

interface Column {
  name: string;
  type: string;
}

type Compared = Column & { isExact: boolean; places?: number };

const RELATIVE_TOLERANCE = 1e-9;
const DIFFERENCES_SHOWN = 5;

async function columnsOf(lake: Lake, table: string): Promise<Column[]> {
  const found = await lake.rows(`select column_name, column_type from (describe select * from ${table})`);
  return found.map((row) => ({ name: String(row.column_name), type: String(row.column_type) }));
}

/** As text, which loses no digit. Exact columns sort first, so that a last digit does not pair the wrong rows. */
function rowsOf(lake: Lake, table: string, columns: Compared[]) {
  const quoted = ({ name }: Column) => identifier(name);
  const texts = columns.map((column) => `cast(${quoted(column)} as varchar) as ${quoted(column)}`);
  const order = columns
    .toSorted((one, other) => Number(other.isExact) - Number(one.isExact))
    .map((column) => `stored.${quoted(column)}`);
  return lake.rows(`select ${texts.join(', ')} from ${table} as stored order by ${order.join(', ')}`);
}

function agree(actual: unknown, expected: unknown, { isExact, places }: Compared) {
  if (actual === expected) return true;
  if (isExact || actual === null || expected === null) return false;
  const [one, other] = [Number(actual), Number(expected)];
  const gap = Math.abs(one - other);
  if (places !== undefined) return gap <= 10 ** -places * (1 + 1e-6);
  return gap <= RELATIVE_TOLERANCE * Math.max(Math.abs(one), Math.abs(other));
}

async function differencesIn(actual: Lake, expected: Lake, table: string, allowances: Allowances) {
  const { ignore = [], rounded = {} } = allowances;
  const [found, wanted] = [await columnsOf(actual, table), await columnsOf(expected, table)];
  const layout = (columns: Column[]) => columns.map(({ name, type }) => `${name} ${type}`).join(', ');
  if (layout(found) !== layout(wanted)) return [`has (${layout(found)}), not (${layout(wanted)})`];

  const columns = wanted
    .filter(({ name }) => !ignore.includes(name) && !ignore.includes(`${table}.${name}`))
    .map((column) => {
      const places = rounded[`${table}.${column.name}`] ?? rounded[column.name];
      return { ...column, places, isExact: places === undefined && !/^(DOUBLE|FLOAT)$/.test(column.type) };
    });
  const [rows, expectedRows] = [await rowsOf(actual, table, columns), await rowsOf(expected, table, columns)];
  const counts =
    rows.length === expectedRows.length ? [] : [`has ${rows.length} rows, not ${expectedRows.length}`];
  const values = expectedRows.slice(0, rows.length).flatMap((row, index) => {
    const wrong = columns
      .filter((column) => !agree(rows[index]?.[column.name], row[column.name], column))
      .map(({ name }) => `${name} = ${JSON.stringify(rows[index]?.[name])}`);
    return wrong.length === 0 ? [] : [`has ${wrong.join(', ')} in place of ${JSON.stringify(row)}`];
  });
  return [...counts, ...values].slice(0, DIFFERENCES_SHOWN);
}

/** The tables have the same columns, types and rows in both lakes. Floats may differ by 1e-9 of their size. */
export async function expectSameTables(
  actual: Lake,
  expected: Lake,
  tables: string[],
  allowances: Allowances = {},
) {
  expect(tables).not.toEqual([]);
  const differences: string[] = [];
  for (const table of tables) {
    const found = await differencesIn(actual, expected, table, allowances);
    differences.push(...found.map((difference) => `${table} ${difference}`));
  }
  expect(differences).toEqual([]);
}

/** The names of a run's steps, or of those in the given schemas. */
export function tablesOf(run: RunRecord, ...schemas: string[]) {
  const isWanted = (name: string) => schemas.some((schema) => name.startsWith(`${schema}.`));
  return run.steps.map(({ name }) => name).filter((name) => schemas.length === 0 || isWanted(name));
}
