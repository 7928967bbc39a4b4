import type { Session } from '../../compute/session.ts';
import { TarnError } from '../../errors.ts';
import { suggest } from '../../suggest.ts';
import type { TableName } from '../../table-name.ts';
import { chartColumns } from '../../workspace/dashboard/columns.ts';
import type { PlacedTile } from '../../workspace/dashboard/dashboards.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import type { ParameterSet } from './parameters.ts';
import { columnsOf, notBuilt, withQuery, type NotBuilt, type Readable, type Rows } from './query.ts';
import { withDashboardSession } from './session.ts';
import { countedColumns, groupedSource } from './tile-groups.ts';
import { readChartRows, type ChartResult } from './tile-rows.ts';

export interface TileData {
  status: 'ready';
  result: ChartResult;
  /** The lake tables that were read: a commit to one of them makes the result stale. */
  tables: TableName[];
}

export async function queryTile(
  lakehouse: Lakehouse,
  tile: PlacedTile,
  parameters: ParameterSet,
  signal?: AbortSignal,
): Promise<TileData | NotBuilt> {
  const read = (session: Session) =>
    withQuery({ session, lake: lakehouse.lake, parameters }, tile.sql, tile.sqlPlace, async (query) => {
      const result = await readTile(query, tile, await columnsOf(query));
      return { status: 'ready' as const, result, tables: query.tables };
    });
  return withDashboardSession(lakehouse, read, signal, tile.timeout).catch((error: unknown) =>
    notBuilt(lakehouse.root, error),
  );
}

type Drawing = Pick<PlacedTile, 'chart' | 'summary' | 'chartPlace'>;

/** The rows that a chart draws from a query with these columns. */
export function readTile(query: Readable, tile: Drawing, columns: Rows['columns']): Promise<ChartResult> {
  checkColumns(tile, columns);
  const source = groupedSource(query.source, tile.chart, columns, tile.summary);
  return readChartRows({ ...query, source }, tile.chart);
}

export function checkColumns({ chart, summary, chartPlace }: Drawing, columns: Rows['columns']): void {
  const { all, numeric } = chartColumns(chart);
  const names = columns.map(({ name }) => name);
  for (const name of summary ? [...all, summary] : all) {
    if (countedColumns(chart).includes(name)) continue;
    const column = columns.find((candidate) => candidate.name === name);
    if (!column) {
      const hint = suggest(name, names);
      throw new TarnError('invalid', `The query returns no column "${name}".`, { ...chartPlace, hint });
    }
    if (numeric.includes(name) && column.kind !== 'number') {
      throw new TarnError('invalid', `The chart needs numbers in "${name}", which is ${column.type}.`, {
        ...chartPlace,
        hint: 'Cast it in the SQL, or choose another column.',
      });
    }
  }
}
