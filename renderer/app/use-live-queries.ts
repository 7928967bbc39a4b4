import { useEffect } from 'react';
import { refresh, useApiEvent } from '../api/client.ts';
import { recordRunEvent } from '../features/runs/live-runs.ts';
import { syncWorkspace } from '../features/workspace/sync-workspace.ts';

/** Keeps the shared queries current. A screen with queries of its own listens for itself. */
export function useLiveQueries(): void {
  useApiEvent((event) => {
    switch (event.type) {
      case 'workspace-changed':
        return void syncWorkspace();
      case 'tables-changed':
        return void refresh('tables/list', 'settings/storage', 'app/state');
      case 'files-changed':
        return void refresh(
          'pipelines/list',
          'dashboards/list',
          'files/list',
          'schedules/list',
          'streams/list',
          'secrets/list',
          'connections/list',
          'storage/settings',
          'settings/limits',
        );
      case 'command':
      case 'export-progress':
        return;
      case 'step-changed':
        return recordRunEvent(event);
      case 'run-started':
      case 'run-finished':
        recordRunEvent(event);
        return void refresh('app/state', 'runs/list', 'schedules/list', 'pipelines/list', 'settings/limits');
    }
  });

  useEffect(() => {
    // The user may be back from editing the workspace's files somewhere else.
    const onFocus = () => void refresh('pipelines/list');
    addEventListener('focus', onFocus);
    return () => removeEventListener('focus', onFocus);
  }, []);
}
