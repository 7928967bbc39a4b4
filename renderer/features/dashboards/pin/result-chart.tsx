import { keepPreviousData } from '@tanstack/react-query';
import { SlidersHorizontal } from 'lucide-react';
import { useState } from 'react';
import type { WrittenChart } from '../../../../electron/api/handlers/dashboard-edits.ts';
import type { ResultHandle } from '../../../../electron/api/handlers/results.ts';
import { useApi } from '../../../api/client.ts';
import { labelOf } from '../../../components/chart/cells.ts';
import type { ChartSpec } from '../../../components/chart/chart-types.ts';
import { Button } from '../../../components/controls/button.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { useSettled } from '../../../hooks/use-settled.ts';
import { ChartForm } from '../editor/chart-form.tsx';
import styles from '../editor/editor.module.css';
import { PreviewView } from '../editor/preview-view.tsx';
import { PinButtons } from './pin-buttons.tsx';

/** Charts an open result, filling its parent. `sql` is the query that made it, which a pinned tile runs again. */
export function ResultChart({ result, sql }: { result: ResultHandle; sql: string }) {
  // The user's chart outlasts a rerun, for as long as the result has the same columns.
  const shape = JSON.stringify(result.columns);
  const [edited, setEdited] = useState<{ shape: string; chart: WrittenChart }>();
  const [isEditing, setEditing] = useState(false);
  const [settled, isSettled] = useSettled(edited ?? null);
  const input = { id: result.id, chart: settled?.shape === shape ? settled.chart : undefined };
  const query = useApi('dashboards/chart-result', input, {
    placeholderData: keepPreviousData,
    staleTime: Infinity,
    gcTime: 30_000,
  });
  const preview = query.data;
  const chart = edited?.shape === shape ? edited.chart : preview?.chart;
  const title = preview?.status === 'ready' ? titleOf(preview.spec) : '';

  return (
    <section className={styles.split} aria-label="Chart of the result">
      <div className={styles.stage}>
        <div className={styles.bar}>
          <span>{title}</span>
          <Button
            size="sm"
            icon={SlidersHorizontal}
            aria-expanded={isEditing}
            disabled={!chart}
            onClick={() => setEditing(!isEditing)}
          >
            Edit chart
          </Button>
          {chart && (
            <PinButtons
              tile={{ sql, chart, title }}
              isCurrent={preview?.status === 'ready' && isSettled && !query.isFetching}
            />
          )}
        </div>
        <div className={styles.drawing}>
          <QueryView query={query}>{(data) => <PreviewView preview={data} label={title} />}</QueryView>
        </div>
      </div>
      {isEditing && chart && (
        <div className={styles.panel}>
          <div className={styles.form}>
            <ChartForm
              chart={chart}
              columns={preview?.columns ?? []}
              onChange={(next) => setEdited({ shape, chart: next })}
            />
          </div>
        </div>
      )}
    </section>
  );
}

function titleOf(spec: ChartSpec): string {
  if (spec.type === 'table') return 'Rows';
  if (spec.type === 'kpi') return labelOf(spec.value);
  if (spec.type === 'candlestick') return `Price by ${labelOf(spec.x)}`;
  const values = 'value' in spec ? [spec.value].flat() : spec.y;
  const second = spec.type === 'heatmap' ? labelOf(spec.y) : spec.type === 'pie' ? undefined : spec.series;
  const by = labelOf('category' in spec ? spec.category : spec.x) + (second ? ` and ${second}` : '');
  return `${values.map(labelOf).join(', ')} by ${by}`.replace(/^\p{Ll}/u, (first) => first.toUpperCase());
}
