import type { Session } from '../compute/session.ts';
import { TarnError } from '../errors.ts';
import { suggest } from '../suggest.ts';
import type { TableName } from '../table-name.ts';
import { chartColumns } from '../workspace/dashboard-chart.ts';
import type { PlacedTile } from '../workspace/dashboards.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import type { ParameterSet } from './dashboard-parameters.ts';
import { notBuilt, withQuery, type NotBuilt, type Rows } from './dashboard-query.ts';
import { withDashboardSession } from './dashboard-session.ts';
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
      checkColumns(tile, await query.read(`FROM ${query.source} LIMIT 0`));
      const result = await readChartRows(query, tile.chart);
      return { status: 'ready' as const, result, tables: query.tables };
    });
  return withDashboardSession(lakehouse, read, signal).catch((error: unknown) =>
    notBuilt(lakehouse.root, error),
  );
}

function checkColumns({ chart, summary, chartPlace }: PlacedTile, { columns }: Rows): void {
  const { all, numeric } = chartColumns(chart);
  const names = columns.map(({ name }) => name);
  for (const name of summary ? [...all, summary] : all) {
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
