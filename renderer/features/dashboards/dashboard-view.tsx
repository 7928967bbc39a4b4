import { LayoutGrid } from 'lucide-react';
import { create } from 'zustand';
import type { Choices, Dashboard, PlacedFilter, ResolvedFilters } from '../../../electron/api/contract.ts';
import { refresh } from '../../api/client.ts';
import { Button } from '../../components/button.tsx';
import { EmptyState } from '../../components/empty-state.tsx';
import { ErrorState } from '../../components/error-state.tsx';
import { LoadingState } from '../../components/loading-state.tsx';
import { ScreenBody } from '../../components/screen.tsx';
import styles from './dashboard.module.css';
import { FilterControl } from './filter-control.tsx';
import { NotBuilt } from './not-built.tsx';
import { TileView } from './tile-view.tsx';
import { useLiveQuery } from './use-live-query.ts';

/** By dashboard, and outside the component, so that a visit to another screen keeps them. */
const useChoices = create<Record<string, Choices>>(() => ({}));

export function DashboardView({ dashboard }: { dashboard: Dashboard }) {
  const { id, filters, tiles } = dashboard;
  const choices = useChoices((all) => all[id]) ?? {};
  const setChoices = (next: Choices) => useChoices.setState({ [id]: next });
  const query = useLiveQuery(
    'dashboards/filters',
    { id, choices },
    [filters, tiles.map((tile) => tile.filters)],
    ({ type }) => type === 'tables-changed' || type === 'run-finished',
  );
  const reset = Object.keys(choices).length > 0 && (
    <Button variant="ghost" onClick={() => setChoices({})}>
      Reset filters
    </Button>
  );

  if (query.error) {
    return (
      <>
        {reset && <div className={styles.filters}>{reset}</div>}
        <ErrorState
          title="The filters could not be loaded"
          error={query.error}
          onRetry={() => refresh('dashboards/list', 'dashboards/filters')}
        />
      </>
    );
  }
  if (!query.data) return <LoadingState />;
  if (query.data.status === 'not-built') return <NotBuilt {...query.data} />;
  if (tiles.length === 0) {
    return (
      <EmptyState icon={LayoutGrid} title="No tiles yet">
        Add some under <code>tiles</code> in <code>{dashboard.file}</code>.
      </EmptyState>
    );
  }

  const { parameters, options }: ResolvedFilters = query.data;
  const controls = (list: PlacedFilter[]) =>
    list.map((filter) => {
      const awaited = query.isPlaceholderData ? choices[filter.name] : undefined;
      return (
        <FilterControl
          key={filter.name}
          filter={filter}
          offered={options[filter.name]}
          value={awaited === undefined ? (parameters[filter.name]?.value ?? null) : awaited}
          onChange={(value) => setChoices({ ...choices, [filter.name]: value })}
        />
      );
    });
  const parametersOf = (index: number) => {
    const others = tiles.flatMap((tile, at) => (at === index ? [] : tile.filters.map(({ name }) => name)));
    return Object.fromEntries(Object.entries(parameters).filter(([name]) => !others.includes(name)));
  };

  return (
    <>
      {(filters.length > 0 || reset) && (
        <div className={styles.filters} role="group" aria-label="Filters">
          {controls(filters)}
          {reset}
        </div>
      )}
      <ScreenBody>
        <div className={styles.page}>
          <div className={styles.grid}>
            {tiles.map((tile, index) => (
              <TileView key={index} id={id} index={index} tile={tile} parameters={parametersOf(index)}>
                {controls(tile.filters)}
              </TileView>
            ))}
          </div>
        </div>
      </ScreenBody>
    </>
  );
}
