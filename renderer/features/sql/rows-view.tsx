import { ChartColumn, FilePlus, Table2 } from 'lucide-react';
import { lazy, Suspense, useState } from 'react';
import type { ResultHandle } from '../../../electron/api/handlers/results.ts';
import { Button } from '../../components/controls/button.tsx';
import { Segmented } from '../../components/controls/segmented.tsx';
import { LoadingState } from '../../components/feedback/loading-state.tsx';
import { DataGrid } from '../../components/grid/data-grid.tsx';
import { formatCount } from '../../format/quantity.ts';
import { formatDuration } from '../../format/time.ts';
import text from '../../styles/text.module.css';
import { NewModelDialog } from '../pipelines/new-model-dialog.tsx';
import styles from './sql.module.css';

const ResultChart = lazy(async () => ({
  default: (await import('../dashboards/pin/result-chart.tsx')).ResultChart,
}));

const VIEWS = [
  { value: 'table', label: 'Table', icon: Table2 },
  { value: 'chart', label: 'Chart', icon: ChartColumn },
] as const;

export function RowsView({ result, sql }: { result: ResultHandle; sql: string }) {
  const [view, setView] = useState<'table' | 'chart'>('table');
  const [isModelling, setModelling] = useState(false);
  return (
    <>
      <div className={styles.bar}>
        <Segmented label="Show the result as" value={view} options={VIEWS} onChange={setView} />
        <span className={text.muted} role="status">
          {formatCount(result.rowCount, 'row')} in {formatDuration(result.ms)}
        </span>
        <span className={styles.spacer} />
        <Button variant="ghost" icon={FilePlus} onClick={() => setModelling(true)}>
          Save as model
        </Button>
      </div>
      <div className={styles.answer}>
        <Suspense fallback={<LoadingState />}>
          {view === 'table' ? (
            <DataGrid result={result} label="Query result" />
          ) : (
            <ResultChart result={result} sql={sql} />
          )}
        </Suspense>
      </div>
      <NewModelDialog open={isModelling} onOpenChange={setModelling} sql={sql} />
    </>
  );
}
