import { Suspense, useEffect, useRef } from 'react';
import { useApi } from '../api/client.ts';
import type { AppState, Workspace } from '../api/types.ts';
import { Button } from '../components/controls/button.tsx';
import { ErrorBoundary } from '../components/feedback/error-boundary.tsx';
import { LoadingState } from '../components/feedback/loading-state.tsx';
import { ImportHost } from '../features/import/import-host.tsx';
import { BuildScreen } from '../features/workspace/build-screen.tsx';
import { useArriving } from '../features/workspace/enter-workspace.ts';
import { useHasBeenQuiet } from '../hooks/use-has-been-quiet.ts';
import styles from './app.module.css';
import { redirect, useRoute } from './route.ts';
import { SCREENS } from './screens.ts';
import { TopBar } from './top-bar.tsx';

export function Workbench({ app, workspace }: { app: AppState; workspace: Workspace }) {
  const route = useRoute();
  const main = useRef<HTMLElement>(null);
  const screen = SCREENS.find(({ id }) => id === route.screen);
  const arriving = useArriving(workspace.root);
  const View = screen?.View ?? (route.screen === 'build' ? BuildScreen : Landing);
  return (
    <>
      <title>{[screen?.label, workspace.name, 'Tarn'].filter(Boolean).join(' · ')}</title>
      <TopBar app={app} workspace={workspace}>
        <Button className={styles.skip} onClick={() => main.current?.focus()}>
          Skip to content
        </Button>
      </TopBar>
      <main ref={main} className={styles.main} tabIndex={-1}>
        <ErrorBoundary key={route.screen}>
          <Suspense fallback={<LoadingState />}>{arriving ? <LoadingState /> : <View />}</Suspense>
        </ErrorBoundary>
      </main>
      <ImportHost />
      <KeepPipelinesLoaded mayWait={route.screen === '' || route.screen === 'dashboards'} />
    </>
  );
}

/**
 * Any screen may link to a file, and this list tells which pipeline a file is in. It takes a plan of the whole
 * workspace, so at launch a dashboard goes first.
 */
function KeepPipelinesLoaded({ mayWait }: { mayWait: boolean }) {
  const hasBeenQuiet = useHasBeenQuiet();
  useApi('pipelines/list', {}, { enabled: hasBeenQuiet || !mayWait, notifyOnChangeProps: [] });
  return null;
}

/** An address that names no screen leads to the answers, or to the pipelines while there is nothing to chart. */
function Landing() {
  const { data, isFetching } = useApi('tables/list', {});
  const screen = data?.length ? 'dashboards' : 'pipelines';
  useEffect(() => {
    if (!isFetching) redirect(screen);
  }, [isFetching, screen]);
  return <LoadingState />;
}
