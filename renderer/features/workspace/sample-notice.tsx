import { FlaskConical } from 'lucide-react';
import { useState } from 'react';
import { call } from '../../api/client.ts';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { runAll } from '../runs/run-actions.ts';
import styles from './sample-notice.module.css';

const list = new Intl.ListFormat('en-GB');

/** Sits in the top bar, so that no screen shows made-up numbers without saying so. */
export function SampleNotice({ pipelines }: { pipelines: string[] }) {
  const [asking, setAsking] = useState(false);
  const names = list.format(pipelines);
  return (
    <div className={styles.notice}>
      <FlaskConical aria-hidden />
      <span title={`The numbers in ${names} include made-up data.`}>Synthetic data</span>
      <button type="button" aria-label="Clear sample data" onClick={() => setAsking(true)}>
        Clear
      </button>
      {asking && (
        <FormDialog
          title="Clear the sample data?"
          description={`This removes the made-up files and rows from ${names}, then runs the pipelines so that every table follows. Your own files and models stay.`}
          action="Clear and run"
          danger
          onSubmit={clearSample}
          onClose={() => setAsking(false)}
        />
      )}
    </div>
  );
}

async function clearSample() {
  await call('workspace/clear-sample', {});
  await runAll();
}
