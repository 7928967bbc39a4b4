import { TarnError, type Problem } from '../../errors.ts';
import { parseDashboard, type DashboardFile, type PlacedTile } from '../../workspace/dashboard/dashboards.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { resolveFilters } from './filters.ts';
import type { ParameterSet } from './parameters.ts';
import { columnsOf, notBuilt, withQuery } from './query.ts';
import { withDashboardSession } from './session.ts';
import { checkColumns } from './tile.ts';

/** The faults in a dashboard's unsaved text: its YAML, its filters, and each tile's SQL and columns. No tile is run. */
export async function checkDashboard(
  lakehouse: Lakehouse,
  found: DashboardFile,
  text: string,
  signal?: AbortSignal,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const note = (error: unknown) => {
    if (!(error instanceof TarnError) || error.code === 'cancelled') throw error;
    problems.push(error.problem);
  };
  try {
    const dashboard = parseDashboard(found, text);
    const filters = await resolveFilters(lakehouse, dashboard, { choices: {} }, signal);
    if (filters.status !== 'ready') return problems;
    await checkTiles(lakehouse, dashboard.tiles, filters.parameters, note, signal);
  } catch (error) {
    note(error);
  }
  return problems;
}

function checkTiles(
  lakehouse: Lakehouse,
  tiles: PlacedTile[],
  all: ParameterSet,
  note: (error: unknown) => void,
  signal?: AbortSignal,
) {
  return withDashboardSession(
    lakehouse,
    async (session) => {
      for (const tile of tiles) {
        const foreign = tiles.flatMap((other) =>
          other === tile ? [] : other.filters.map(({ name }) => name),
        );
        const parameters = Object.fromEntries(
          Object.entries(all).filter(([name]) => !foreign.includes(name)),
        );
        const scope = { session, lake: lakehouse.lake, parameters, wants: 'columns' } as const;
        await withQuery(scope, tile.sql, tile.sqlPlace, columnsOf)
          .then((columns) => checkColumns(tile, columns))
          .catch((error: unknown) => notBuilt(lakehouse.root, error))
          .catch(note);
      }
    },
    signal,
  );
}
