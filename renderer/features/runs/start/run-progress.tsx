import { useEffect, useRef } from 'react';
import type { Run, RunStep } from '../../../api/types.ts';
import { TableLabel } from '../../../components/display/table-label.tsx';
import { Progress } from '../../../components/feedback/progress.tsx';
import { StatusIcon, statusLabel } from '../../../components/feedback/status-icon.tsx';
import { Elapsed } from '../elapsed.tsx';
import { RunProblems } from '../run-problems.tsx';
import { describeWritten, isSettled, summarise } from '../run-summary.ts';
import { StepProblems } from '../step/step-problems.tsx';
import { CancelButton } from './cancel-button.tsx';
import styles from './run-progress.module.css';

/** A run at a glance: how far it is, what went wrong, and each step. */
export function RunProgress({ run }: { run: Run }) {
  const body = useRef<HTMLDivElement>(null);
  const frontier = run.steps.findLastIndex((step) => step.status === 'running');
  const ended = run.status !== 'running';
  useEffect(() => {
    // Follows the work down a long list and returns to the problems at the end, unless someone is reading.
    if (!body.current || body.current.matches(':hover, :focus-within')) return;
    if (ended) body.current.scrollTo({ top: 0 });
    else body.current.querySelectorAll('li')[frontier]?.scrollIntoView({ block: 'nearest' });
  }, [frontier, ended]);
  return (
    <>
      <div className={styles.heading}>
        <strong>{statusLabel(run.status)}</strong>
        <span className={styles.summary}>
          {summarise(run)} · <Elapsed of={run} />
        </span>
        {run.status === 'running' && <CancelButton runId={run.id} />}
      </div>
      <div className={styles.bar}>
        <Progress
          label="Steps finished"
          value={run.steps.filter(isSettled).length}
          max={run.steps.length}
          tone={run.status === 'failed' ? 'danger' : 'accent'}
        />
      </div>
      <div ref={body} className={styles.body} tabIndex={0}>
        <RunProblems run={run} />
        <StepProblems key={run.id} steps={run.steps} />
        <ul aria-label="Steps">
          {run.steps.map((step) => (
            <li key={step.name} className={styles.step}>
              <StatusIcon status={step.status} />
              <TableLabel name={step.name} />
              <span className={styles.note} title={step.detail}>
                {noteOf(step)}
              </span>
              <span className={styles.time}>
                <Elapsed of={step} />
              </span>
            </li>
          ))}
        </ul>
      </div>
    </>
  );
}

function noteOf(step: RunStep): string | undefined {
  if (step.status === 'built') return describeWritten(step);
  if (step.status === 'running') return step.detail;
  return step.status === 'waiting' ? undefined : step.status;
}
