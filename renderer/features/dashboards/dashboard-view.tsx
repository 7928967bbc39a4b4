import { Download, LayoutGrid, Plus } from 'lucide-react';
import { useRef } from 'react';
import { create } from 'zustand';
import type { Choices, Dashboard, PlacedFilter, PlacedTile } from '../../../electron/api/contract.ts';
import { refresh } from '../../api/client.ts';
import { useCommands } from '../../app/commands.ts';
import { Button } from '../../components/controls/button.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ErrorState } from '../../components/feedback/error-state.tsx';
import { LoadingState } from '../../components/feedback/loading-state.tsx';
import { ScreenBody } from '../../components/layout/screen.tsx';
import { toastError } from '../../components/overlays/toast.tsx';
import { LiveControl } from '../streams/stream-controls.tsx';
import styles from './dashboard.module.css';
import { newTile, useDraft } from './editor/drafts.ts';
import { TileEditor } from './editor/tile-editor.tsx';
import { saveHtml, stateFilters } from './export/save-exports.ts';
import { FilterControl } from './filter-control.tsx';
import { NotBuilt } from './tile/not-built.tsx';
import { TileView } from './tile/tile-view.tsx';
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
  const page = useRef<HTMLDivElement>(null);
  const [draft, setDraft] = useDraft(id);
  const ready = query.data?.status === 'ready' && !query.error ? query.data : undefined;
  const canAdd = ready && (!draft || (draft.type === 'yaml' && !draft.unsaved));
  const canExport = ready && tiles.length > 0 && draft?.type !== 'tile';
  const addTile = () => setDraft(newTile());
  const exportHtml = () => {
    if (!page.current || !ready) return;
    const own = tiles.flatMap((tile) =>
      tile.filters.map((filter) => ({ ...filter, label: `${filter.label ?? filter.name} (${tile.title})` })),
    );
    saveHtml(dashboard, page.current, stateFilters([...filters, ...own], ready)).catch((error: unknown) =>
      toastError('The dashboard was not exported', error),
    );
  };
  useCommands([
    ...(canAdd ? [{ id: 'dashboards.add-tile', title: 'Add tile', run: addTile }] : []),
    ...(canExport ? [{ id: 'dashboards.export', title: 'Export dashboard as HTML', run: exportHtml }] : []),
  ]);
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

  const resolved = query.data;
  const { parameters, options } = resolved;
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
  const parametersOf = (index: number | undefined) => {
    const others = tiles.flatMap((tile, at) => (at === index ? [] : tile.filters.map(({ name }) => name)));
    return Object.fromEntries(Object.entries(parameters).filter(([name]) => !others.includes(name)));
  };
  const usedBy = (tile: PlacedTile) =>
    [...filters, ...tile.filters].filter(({ name }) => new RegExp(`\\$${name}\\b`).test(tile.sql));
  // By title, so that a tile that moves keeps its chart and the keyboard's focus.
  const keyOf = ({ title }: PlacedTile, index: number) =>
    `${tiles.slice(0, index).filter((other) => other.title === title).length} ${title}`;

  return (
    <>
      <div className={styles.filters}>
        {controls(filters)}
        {reset}
        <div className={styles.actions}>
          <LiveControl pipeline={dashboard.pipeline} />
          {canAdd && tiles.length > 0 && (
            <Button variant="ghost" icon={Plus} onClick={addTile}>
              Add tile
            </Button>
          )}
          {canExport && (
            <Button variant="ghost" icon={Download} onClick={exportHtml}>
              Export HTML
            </Button>
          )}
        </div>
      </div>
      {draft?.type === 'tile' ? (
        <TileEditor
          id={id}
          draft={draft}
          parameters={parametersOf(draft.origin?.index)}
          onChange={setDraft}
        />
      ) : tiles.length === 0 ? (
        <EmptyState
          icon={LayoutGrid}
          title="No tiles yet"
          action={
            canAdd && (
              <Button variant="primary" icon={Plus} onClick={addTile}>
                Add tile
              </Button>
            )
          }
        >
          A tile is one query and a chart of its result.
        </EmptyState>
      ) : (
        <ScreenBody>
          <div ref={page} className={styles.page} aria-busy={query.isFetching}>
            <div className={styles.grid}>
              {tiles.map((tile, index) => (
                <TileView
                  key={keyOf(tile, index)}
                  id={id}
                  index={index}
                  tile={tile}
                  parameters={parametersOf(index)}
                  isLast={index === tiles.length - 1}
                  stated={stateFilters(usedBy(tile), resolved)}
                >
                  {controls(tile.filters)}
                </TileView>
              ))}
            </div>
          </div>
        </ScreenBody>
      )}
    </>
  );
}
