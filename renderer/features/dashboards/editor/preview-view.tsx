import { SearchX } from 'lucide-react';
import type { ChartPreview } from '../../../../electron/api/handlers/dashboard-edits.ts';
import { Chart } from '../../../components/chart/chart.tsx';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import styles from './editor.module.css';

export function PreviewView({ preview, label }: { preview: ChartPreview; label: string }) {
  if (preview.status === 'unfit') {
    return (
      <div className={styles.centred}>
        <ProblemView problem={preview.problem} tone="warning" />
      </div>
    );
  }
  if (preview.result.rows.length === 0) return <EmptyState icon={SearchX} title="No rows to draw" />;
  return <Chart spec={preview.spec} result={preview.result} label={label} />;
}
