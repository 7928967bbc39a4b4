import { useEffect } from 'react';
import { navigate, redirect, useRoute } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { LoadingState } from '../../components/feedback/loading-state.tsx';
import { useRuns } from '../runs/live-runs.ts';
import { RunProgress } from '../runs/start/run-progress.tsx';
import styles from './build-screen.module.css';

/** `#/build/<run>`: a new workspace's first run, which leads on to its dashboards. */
export function BuildScreen() {
  const [id] = useRoute().params;
  const { query, runs } = useRuns();
  const run = runs.find((candidate) => candidate.id === id);
  const over = run ? run.status === 'success' : query.isFetched;
  useEffect(() => {
    if (over) redirect('dashboards');
  }, [over]);
  if (!run) return <LoadingState />;

  const stopped = run.status !== 'running' && !over;
  return (
    <div className={styles.screen}>
      <h1>{stopped ? 'The sample is only partly built' : 'Building the sample'}</h1>
      <p className={styles.lead}>
        {stopped
          ? 'Finished tables are kept. Run picks up from here.'
          : 'Files become bronze, silver and gold tables. Each is tested before it is published.'}
      </p>
      <div className={styles.card}>
        <RunProgress run={run} />
      </div>
      {stopped && <Button onClick={() => navigate('pipelines')}>Go to the pipelines</Button>}
    </div>
  );
}
