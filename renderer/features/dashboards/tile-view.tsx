import { SearchX } from 'lucide-react';
import { useId, type CSSProperties, type ReactNode } from 'react';
import type { PlacedTile, ResolvedFilters } from '../../../electron/api/contract.ts';
import { cellOf } from '../../components/chart/cells.ts';
import { Chart } from '../../components/chart/chart.tsx';
import { EmptyState } from '../../components/empty-state.tsx';
import { QueryView } from '../../components/query-view.tsx';
import styles from './dashboard.module.css';
import { NotBuilt } from './not-built.tsx';
import { useLiveQuery } from './use-live-query.ts';

interface TileViewProps {
  id: string;
  index: number;
  tile: PlacedTile;
  parameters: ResolvedFilters['parameters'];
  /** The controls of the tile's own filters. */
  children: ReactNode;
}

export function TileView({ id, index, tile, parameters, children }: TileViewProps) {
  const titleId = useId();
  const query = useLiveQuery(
    'dashboards/tile',
    { id, index, parameters },
    tile,
    (event, data) =>
      event.type === 'tables-changed' &&
      (data?.status !== 'ready' || data.tables.some((table) => event.tables.includes(table))),
  );
  const result = query.data?.status === 'ready' && !query.error ? query.data.result : undefined;
  const summary = result && tile.summary ? cellOf(result, result.rows[0], tile.summary) : null;
  const isKpi = tile.chart.type === 'kpi';
  const layout = {
    '--wide': tile.width,
    '--medium': isKpi && tile.width <= 3 ? 3 : tile.width <= 6 ? 6 : 12,
    minHeight: tile.height ?? (isKpi ? 96 : 280),
  } as CSSProperties;

  return (
    <figure className={styles.tile} style={layout} aria-labelledby={titleId} aria-busy={query.isFetching}>
      <figcaption>
        <h2 id={titleId}>{tile.title}</h2>
        {summary !== null && <p className={styles.summary}>{summary}</p>}
      </figcaption>
      {tile.filters.length > 0 && <div className={styles.ownFilters}>{children}</div>}
      <div className={styles.body}>
        <QueryView query={query}>
          {(data) => {
            if (data.status === 'not-built') return <NotBuilt {...data} />;
            if (data.result.rows.length > 0)
              return <Chart spec={tile.chart} result={data.result} label={tile.title} />;
            const isFiltered = Object.keys(parameters).some((name) => tile.sql.includes(`$${name}`));
            return <EmptyState icon={SearchX} title={isFiltered ? 'No rows for these filters' : 'No rows'} />;
          }}
        </QueryView>
      </div>
      {tile.description && <p className={styles.description}>{tile.description}</p>}
    </figure>
  );
}
