import { useApi } from '../api/client.ts';
import { QueryView } from '../components/feedback/query-view.tsx';
import { useAppliedTheme } from '../features/settings/theme.ts';
import { workspaceKey } from '../features/workspace/sync-workspace.ts';
import { WelcomeScreen } from '../features/workspace/welcome-screen.tsx';
import { WorkspaceDialogs } from '../features/workspace/workspace-dialogs.tsx';
import styles from './app.module.css';
import { ConnectionBanner } from './connection-banner.tsx';
import { useShellCommands } from './shell-commands.ts';
import { useLiveQueries } from './use-live-queries.ts';
import { Workbench } from './workbench.tsx';

export function App() {
  const state = useApi('app/state', {});
  const themeIsKnown = useAppliedTheme();
  useLiveQueries();
  useShellCommands();
  if (!themeIsKnown) return null;
  return (
    <div className={styles.app}>
      <ConnectionBanner />
      <QueryView query={state}>
        {(app) =>
          app.workspace ? (
            <Workbench key={workspaceKey(app.workspace)} app={app} workspace={app.workspace} />
          ) : (
            <WelcomeScreen app={app} />
          )
        }
      </QueryView>
      {state.data && <WorkspaceDialogs app={state.data} />}
    </div>
  );
}
