import { useState } from 'react';
import type { RunStep } from '../../../api/types.ts';
import { Button } from '../../../components/controls/button.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';
import { Dialog } from '../../../components/overlays/dialog.tsx';
import { formatCount } from '../../../format/quantity.ts';
import styles from './step-report.module.css';

/** How many rows failed a test, as a button that shows those which the run kept. */
export function FailingRows({ test: { name, table, failures, kept } }: { test: RunStep['tests'][number] }) {
  const [isOpen, setOpen] = useState(false);
  const count = formatCount(failures, 'row');
  if (!kept) return <span className={styles.count}>{count}</span>;
  const shown = kept.rows < failures ? `The first ${formatCount(kept.rows)} of ${count}` : count;
  return (
    <>
      <Button size="sm" aria-label={`Show ${count} failing ${name}`} onClick={() => setOpen(true)}>
        Show {count}
      </Button>
      {isOpen && (
        <Dialog
          size="lg"
          title={`Rows that failed ${name}`}
          description={`${shown}, found in ${table} during this run.`}
          onClose={() => setOpen(false)}
        >
          <div className={styles.failing}>
            <ApiGrid
              method="lake/kept-rows"
              input={{ runId: kept.runId, table, test: name }}
              label="Failing rows"
              fileName={name}
            />
          </div>
        </Dialog>
      )}
    </>
  );
}
