import { CircleStop, Table2 } from 'lucide-react';
import { type RefObject, useState } from 'react';
import { useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import type { EditorHandle } from '../../components/editor/code-editor.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Progress } from '../../components/feedback/progress.tsx';
import { Spinner } from '../../components/feedback/spinner.tsx';
import { formatDuration } from '../../format/time.ts';
import { useNow } from '../../hooks/use-now.ts';
import text from '../../styles/text.module.css';
import type { QueryRun } from './query-runs.ts';
import { RowsView } from './rows-view.tsx';
import styles from './sql.module.css';

const PROGRESS_INTERVAL_MS = 250;
const RUN_KEYS = navigator.userAgent.includes('Mac') ? '⌘ Enter' : 'Ctrl+Enter';

interface RunViewProps {
  run: QueryRun | undefined;
  editor: RefObject<EditorHandle | null>;
}

export function RunView({ run, editor }: RunViewProps) {
  const rows = run?.status === 'answered' && run.answer.kind === 'rows' ? run.answer : undefined;
  // The last rows stay mounted, out of sight, so that a chart and its settings outlast a rerun.
  const [last, setLast] = useState(rows);
  if (rows && rows !== last) setLast(rows);
  return (
    <>
      {last && (
        <div className={styles.rows} hidden={!rows}>
          <RowsView result={last.result} sql={last.sql} />
        </div>
      )}
      <Outcome run={run} editor={editor} />
    </>
  );
}

/** Every way for a run to stand, but with rows. */
function Outcome({ run, editor }: RunViewProps) {
  switch (run?.status) {
    case undefined:
      return (
        <EmptyState icon={Table2} title="No result yet">
          {RUN_KEYS} runs the selection, or the statement at the cursor. Name a table as{' '}
          <code>schema.table</code>, or a file by its path: <code>FROM 'data.csv'</code>.
        </EmptyState>
      );
    case 'running':
      return <Running key={run.id} id={run.id} startedAt={run.startedAt} />;
    case 'stopped':
      return <EmptyState icon={CircleStop} title={`Stopped after ${formatDuration(run.ms)}`} />;
    case 'failed': {
      const { file, line, column } = run.failure;
      const goThere = () => {
        editor.current?.reveal(line ?? 1, column);
        editor.current?.focus();
      };
      return (
        <div className={styles.failure} tabIndex={0}>
          <ProblemView problem={run.failure} announce />
          {!file && line && <Button onClick={goThere}>Go to line {line}</Button>}
        </div>
      );
    }
    case 'answered':
      if (run.answer.kind === 'rows') return null;
      return (
        <pre className={styles.plan} role="group" aria-label="Query plan" tabIndex={0}>
          {run.answer.plan}
        </pre>
      );
  }
}

function Running({ id, startedAt }: { id: string; startedAt: number }) {
  const fraction =
    useApi('console/progress', { id }, { refetchInterval: PROGRESS_INTERVAL_MS, gcTime: 0 }).data?.fraction ??
    0;
  const percent = Math.floor(100 * fraction);
  return (
    <div className={styles.running}>
      <p className={text.inline}>
        <Spinner />
        <span role="status">Running…</span>
        <span className={styles.spacer} />
        <span className={text.muted}>
          {percent > 0 && `${percent} % · `}
          {formatDuration(useNow(100) - startedAt)}
        </span>
      </p>
      <Progress label="Query progress" value={percent} max={100} />
    </div>
  );
}
