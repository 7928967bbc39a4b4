import { useQuery } from '@tanstack/react-query';
import { VisuallyHidden } from 'radix-ui';
import { useEffect, useRef } from 'react';
import { failureOf, refresh, useApiEvent } from '../../api/client.ts';
import type { EditorHandle } from '../../components/editor/code-editor.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { Screen } from '../../components/layout/screen.tsx';
import { ConsoleSidebar } from './console-sidebar.tsx';
import { useArrivals } from './open-in-console.ts';
import { QueryPane } from './query-pane.tsx';
import { followFiles, QUERIES_FOLDER } from './saved-queries.ts';
import styles from './sql.module.css';
import { activeTab, type TabStore } from './tab-store.ts';
import { TabStrip } from './tab-strip.tsx';
import { tabsQuery } from './tabs-query.ts';

const RETRY_MS = 2000;

export function SqlScreen() {
  const store = useQuery(tabsQuery);
  return <QueryView query={store}>{(loaded) => <Console store={loaded} />}</QueryView>;
}

function Console({ store }: { store: TabStore }) {
  const { tabs, storeError } = store.use();
  const arrivals = useArrivals();
  const editor = useRef<EditorHandle>(null);
  const tab = activeTab(tabs);

  useEffect(() => {
    for (const { sql, title } of useArrivals.getState()) store.open({ text: sql, title });
    if (arrivals.length > 0) useArrivals.setState([], true);
  }, [store, arrivals]);

  useEffect(() => {
    void followFiles(store);
    const timer = setInterval(() => !store.isStored && void store.send(), RETRY_MS);
    return () => clearInterval(timer);
  }, [store]);

  useApiEvent((event) => {
    if (event.type === 'tables-changed') void refresh('console/schema');
    if (event.type !== 'files-changed' || !event.files.some((file) => file.startsWith(QUERIES_FOLDER)))
      return;
    void refresh('files/list');
    void followFiles(store);
  });

  return (
    <Screen sidebar={<ConsoleSidebar store={store} editor={editor} />}>
      <VisuallyHidden.Root asChild>
        <h1>SQL</h1>
      </VisuallyHidden.Root>
      <TabStrip store={store} editor={editor} />
      {storeError !== undefined && (
        <div className={styles.notice}>
          <ProblemView
            tone="warning"
            problem={{
              message: `The latest changes to your tabs are not stored yet. ${failureOf(storeError).message}`,
              hint: 'Tarn keeps trying. Copy what you need before you close this window.',
            }}
          />
        </div>
      )}
      {tab && <QueryPane store={store} tab={tab} editor={editor} />}
    </Screen>
  );
}
