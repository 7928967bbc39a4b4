import { CircleDashed } from 'lucide-react';
import type { PipelineStep, RunStep } from '../../api/types.ts';
import { StatusIcon, statusLabel } from '../../components/status-icon.tsx';
import { layerOf, splitName } from '../../format/layer.ts';
import { formatCount } from '../../format/quantity.ts';
import { Elapsed } from '../runs/elapsed.tsx';
import { WarningBadge } from '../runs/warning-badge.tsx';
import styles from './step-card.module.css';

interface StepCardProps {
  href: string;
  step: PipelineStep;
  latest?: RunStep;
  /** Rows in the published table, if there is one. */
  rows?: number;
  selected: boolean;
  /** It feeds, or is fed by, the step under the pointer or the selected one. */
  linked: boolean;
}

export function StepCard({ href, step, latest, rows, selected, linked }: StepCardProps) {
  const { schema, table } = splitName(step.name);
  return (
    <a
      className={styles.card}
      href={href}
      title={step.name}
      aria-current={selected || undefined}
      data-linked={linked}
      data-status={latest?.status}
    >
      {latest ? <StatusIcon status={latest.status} /> : <CircleDashed aria-hidden className={styles.unrun} />}
      <span className={styles.name}>{table}</span>
      {latest && <WarningBadge steps={[latest]} />}
      <span className={styles.note}>
        {noteOf(latest, rows)}
        {!layerOf(schema) && ` · ${schema}`}
      </span>
      <span className={styles.time}>{latest && <Elapsed of={latest} />}</span>
    </a>
  );
}

function noteOf(latest: RunStep | undefined, rows: number | undefined): string {
  if (latest && latest.status !== 'built' && latest.status !== 'unchanged') {
    return latest.error?.message ?? latest.detail ?? statusLabel(latest.status);
  }
  if (rows !== undefined) return formatCount(rows, 'row');
  return latest ? statusLabel(latest.status) : 'Not built yet';
}
