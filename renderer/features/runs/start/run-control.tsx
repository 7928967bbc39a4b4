import { SlidersHorizontal } from 'lucide-react';
import { VisuallyHidden } from 'radix-ui';
import { useState } from 'react';
import { href } from '../../../app/route.ts';
import { Button } from '../../../components/controls/button.tsx';
import { IconButton } from '../../../components/controls/icon-button.tsx';
import { TimeAgo } from '../../../components/display/time-ago.tsx';
import { StatusIcon, statusLabel } from '../../../components/feedback/status-icon.tsx';
import { Popover } from '../../../components/overlays/popover.tsx';
import { useRuns } from '../live-runs.ts';
import { setRunPanelOpen, useRunControl } from '../run-actions.ts';
import { summarise } from '../run-summary.ts';
import { WarningBadge } from '../warning-badge.tsx';
import { RunButton } from './run-button.tsx';
import styles from './run-control.module.css';
import { RunDialog } from './run-dialog.tsx';
import { RunProgress } from './run-progress.tsx';

/** The top bar's Run button, and the state of the latest run, which opens into its progress. */
export function RunControl() {
  const { runs } = useRuns();
  const panelOpen = useRunControl((control) => control.panelOpen);
  const [asking, setAsking] = useState(false);
  const run = runs.find(({ status }) => status === 'running') ?? runs[0];
  return (
    <>
      <VisuallyHidden.Root role="status">
        {run && `Latest run: ${statusLabel(run.status)}`}
      </VisuallyHidden.Root>
      {run && (
        <Popover
          label="Latest run"
          open={panelOpen}
          onOpenChange={setRunPanelOpen}
          trigger={
            <Button variant="ghost" className={styles.state}>
              <StatusIcon status={run.status} />
              {run.status === 'running' ? (
                <span className={styles.words}>{summarise(run)}</span>
              ) : (
                <span className={styles.words}>
                  {run.status === 'success' ? 'Ran' : statusLabel(run.status)}{' '}
                  <TimeAgo time={run.startedAt} />
                </span>
              )}
              <WarningBadge steps={run.steps} />
            </Button>
          }
        >
          <div className={styles.panel}>
            <RunProgress run={run} />
            <a className={styles.more} href={href('runs', run.id)} onClick={() => setRunPanelOpen(false)}>
              Inputs, tests and timings
            </a>
          </div>
        </Popover>
      )}
      <RunButton variant="primary" title="Run every pipeline">
        Run
      </RunButton>
      <IconButton icon={SlidersHorizontal} label="Run with options" onClick={() => setAsking(true)} />
      <RunDialog open={asking} onOpenChange={setAsking} request={{}} />
    </>
  );
}
