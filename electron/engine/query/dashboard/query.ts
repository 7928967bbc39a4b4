import { DuckDBTypeId, type DuckDBType } from '@duckdb/node-api';
import { locateQueryError } from '../../compute/query-error.ts';
import type { Bindings, Session } from '../../compute/session.ts';
import { subquery } from '../../compute/sql.ts';
import { requireSelect } from '../../compute/statement.ts';
import { TarnError } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import { currentPlan } from '../current-plan.ts';
import type { TableName } from '../../table-name.ts';
import type { SqlPlace } from '../../workspace/dashboard/dashboards.ts';
import { bindQuery } from '../bind-tables.ts';
import { isNumber } from '../results/columns.ts';
import { bindParameters, inlineParameters, type ParameterSet } from './parameters.ts';
import { toText } from '../values.ts';

export type ColumnKind = 'number' | 'date' | 'timestamp' | 'boolean' | 'text';

/** Every value travels as text, so that no digit is lost on the way. Times are in ISO form and UTC. */
export type Cell = string | null;

export interface Rows {
  columns: { name: string; type: string; kind: ColumnKind }[];
  rows: Cell[][];
}

export interface Readable {
  /** A SELECT, in parentheses. */
  source: string;
  /** Runs SQL that embeds `source`, with its parameters bound. */
  read: (sql: string) => Promise<Rows>;
}

export interface Query extends Readable {
  tables: TableName[];
  /** The checked SELECT with its parameters written in, for a reader that cannot bind them. */
  standalone: string;
}

interface QueryScope {
  session: Session;
  lake: Lake;
  parameters: ParameterSet;
  /** With `columns`, the tables may be empty. */
  wants?: 'rows' | 'columns';
}

export interface NotBuilt {
  status: 'not-built';
  table: TableName;
  pipeline: string;
}

const OUTSIDE_LAKE = {
  message: 'This query reads a file, and a dashboard can read only lake tables.',
  hint: "Load the file through a pipeline's source, then query its table.",
};

export function readable(session: Session, select: string, values?: Bindings): Readable {
  return {
    source: subquery(select),
    async read(sql) {
      const reader = await session.use((connection) => connection.runAndReadAll(sql, values));
      const types = reader.columnTypes();
      return {
        columns: reader.columnNames().map((name, index) => {
          const type = reader.columnType(index);
          return { name, type: type.toString(), kind: kindOf(type) };
        }),
        rows: reader.getRows().map((row) => types.map((type, i) => toText(row[i] ?? null, type))),
      };
    },
  };
}

export async function columnsOf(query: Readable): Promise<Rows['columns']> {
  return (await query.read(`FROM ${query.source} LIMIT 0`)).columns;
}

/** Checks a dashboard's SQL and hands it to `work`. A query error is placed at its line of the file. */
export async function withQuery<T>(
  { session, lake, parameters, wants }: QueryScope,
  sql: string,
  place: SqlPlace,
  work: (query: Query) => Promise<T>,
): Promise<T> {
  let executed = sql;
  try {
    const { sql: resolved, tables } = await bindQuery(session, lake, sql, parameters, wants);
    executed = resolved;
    const select = await requireSelect(session, resolved);
    const bound = bindParameters(select, parameters);
    executed = bound.sql;
    const standalone = inlineParameters(select, parameters);
    return await work({ ...readable(session, bound.sql, bound.values), tables, standalone });
  } catch (error) {
    const located = locateQueryError(error, executed);
    if (!(located instanceof TarnError) || located.code !== 'query') throw located;
    const { line = 1 } = located.problem;
    const { message, hint } = located.message.includes('disabled by configuration')
      ? OUTSIDE_LAKE
      : located.problem;
    throw new TarnError('query', message, {
      hint,
      file: place.file,
      line: place.line + line - 1,
      cause: error,
    });
  }
}

/** Turns "no such table" into a state when a pipeline would build that table. Anything else is thrown again. */
export async function notBuilt(root: string, error: unknown): Promise<NotBuilt> {
  if (error instanceof TarnError && error.code === 'query') {
    const missing = /Table with name "?([^"\s]+)"? does not exist/.exec(error.message)?.[1]?.toLowerCase();
    const steps = missing ? (await currentPlan(root)).plan.steps : [];
    const step = steps.find(({ name }) => name === missing || name.endsWith(`.${missing}`));
    if (step) return { status: 'not-built', table: step.name, pipeline: step.pipeline };
  }
  throw error;
}

function kindOf(type: DuckDBType): ColumnKind {
  const name = DuckDBTypeId[type.typeId];
  if (isNumber(type)) return 'number';
  if (name.startsWith('TIMESTAMP')) return 'timestamp';
  return name === 'DATE' ? 'date' : name === 'BOOLEAN' ? 'boolean' : 'text';
}
