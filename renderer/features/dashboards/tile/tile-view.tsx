import { SearchX } from 'lucide-react';
import { useId, useRef, useState, type CSSProperties, type ReactNode } from 'react';
import type { PlacedTile, ResolvedFilters } from '../../../../electron/api/contract.ts';
import { cellOf } from '../../../components/chart/cells.ts';
import { Chart } from '../../../components/chart/chart.tsx';
import type { ColorMemory } from '../../../components/chart/chart-types.ts';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import styles from '../dashboard.module.css';
import { savePng } from '../export/save-exports.ts';
import type { Provenance } from '../export/snapshot.ts';
import { useLiveQuery } from '../use-live-query.ts';
import { NotBuilt } from './not-built.tsx';
import { TileMenu } from './tile-menu.tsx';

interface TileViewProps {
  id: string;
  index: number;
  tile: PlacedTile;
  parameters: ResolvedFilters['parameters'];
  isLast: boolean;
  /** The filters that bear on this tile, in words. */
  stated: Provenance['filters'];
  /** The controls of the tile's own filters. */
  children: ReactNode;
}

export function TileView({ id, index, tile, parameters, isLast, stated, children }: TileViewProps) {
  const titleId = useId();
  const figure = useRef<HTMLElement>(null);
  const [colorMemory] = useState<ColorMemory>(() => new Map());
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
    <figure
      ref={figure}
      className={styles.tile}
      style={layout}
      aria-labelledby={titleId}
      aria-busy={query.isFetching}
      data-superseded={query.isPlaceholderData}
      data-tables={JSON.stringify(query.data?.status === 'ready' ? query.data.tables : [])}
    >
      <figcaption>
        <h2 id={titleId}>{tile.title}</h2>
        {summary !== null && <p className={styles.summary}>{summary}</p>}
      </figcaption>
      <TileMenu
        tile={tile}
        input={{ id, index, parameters }}
        isLast={isLast}
        savePng={async () => {
          if (figure.current) await savePng(tile.title, figure.current, stated);
        }}
      />
      {tile.filters.length > 0 && (
        <div className={styles.ownFilters} data-screen-only>
          {children}
        </div>
      )}
      <div className={styles.body}>
        <QueryView query={query}>
          {(data) => {
            if (data.status === 'not-built') return <NotBuilt {...data} />;
            if (data.result.rows.length > 0)
              return (
                <Chart spec={tile.chart} result={data.result} label={tile.title} colorMemory={colorMemory} />
              );
            const isFiltered = Object.keys(parameters).some((name) => tile.sql.includes(`$${name}`));
            return <EmptyState icon={SearchX} title={isFiltered ? 'No rows for these filters' : 'No rows'} />;
          }}
        </QueryView>
      </div>
      {tile.description && <p className={styles.description}>{tile.description}</p>}
    </figure>
  );
}
