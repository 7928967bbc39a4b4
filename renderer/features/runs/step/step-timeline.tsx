import type { Run, RunStep } from '../../../api/types.ts';
import { href } from '../../../app/route.ts';
import { Badge } from '../../../components/display/badge.tsx';
import { TableLabel } from '../../../components/display/table-label.tsx';
import { StatusIcon } from '../../../components/feedback/status-icon.tsx';
import { layerOf, splitName } from '../../../format/layer.ts';
import { formatDuration } from '../../../format/time.ts';
import { useNow } from '../../../hooks/use-now.ts';
import { Elapsed } from '../elapsed.tsx';
import { EngineBadge } from '../engine-badge.tsx';
import { involvesSpark } from '../engines.ts';
import { describeWritten } from '../run-summary.ts';
import { WarningBadge } from '../warning-badge.tsx';
import styles from './step-timeline.module.css';

/** A run's steps, each with a bar for when it ran. */
export function StepTimeline({ run, selected }: { run: Run; selected?: RunStep }) {
  const now = useNow(run.status === 'running' ? 250 : 60_000);
  const origin = Date.parse(run.startedAt);
  const spans = run.steps.map(({ startedAt, status, ms }) => {
    if (!startedAt) return undefined;
    const start = Date.parse(startedAt) - origin;
    return { start, end: status === 'running' ? Math.max(start, now - origin) : start + ms };
  });
  const total = Math.max(1, run.ms, ...spans.map((span) => span?.end ?? 0));
  const percent = (ms: number) => `${(100 * ms) / total}%`;
  const showsEngines = run.steps.some(involvesSpark);
  return (
    <div className={styles.timeline} data-engines={showsEngines}>
      <div className={styles.axis} aria-hidden>
        <span>
          <span>0</span>
          <span>{formatDuration(total)}</span>
        </span>
      </div>
      <ul aria-label="Steps">
        {run.steps.map((step, index) => {
          const span = spans[index];
          return (
            <li key={step.name}>
              <a
                className={styles.step}
                href={href('runs', run.id, step.name)}
                aria-current={step === selected || undefined}
              >
                <span className={styles.name}>
                  <StatusIcon status={step.status} />
                  <TableLabel name={step.name} />
                  {(step.attempt ?? 1) > 1 && <Badge>Attempt {step.attempt}</Badge>}
                  <WarningBadge steps={[step]} />
                </span>
                {showsEngines && <EngineBadge engine={step.engine} staysLocal={step.staysLocal} />}
                <span className={styles.track}>
                  {span && (
                    <span
                      style={{
                        left: percent(span.start),
                        width: percent(span.end - span.start),
                        background: colourOf(step),
                      }}
                    />
                  )}
                </span>
                <span className={styles.figure}>
                  {step.status === 'built' ? describeWritten(step) : step.status}
                </span>
                <span className={styles.figure}>
                  <Elapsed of={step} />
                </span>
              </a>
            </li>
          );
        })}
      </ul>
    </div>
  );
}

function colourOf({ name, status }: RunStep): string {
  if (status === 'failed') return 'var(--danger)';
  if (status === 'unchanged') return 'var(--border-strong)';
  return `var(--${layerOf(splitName(name).schema) ?? 'silver'})`;
}
