import type { ReactNode } from 'react';
import type { AppState, Workspace } from '../api/types.ts';
import { RunControl } from '../features/runs/start/run-control.tsx';
import { SampleNotice } from '../features/workspace/sample-notice.tsx';
import { TargetSwitcher } from '../features/workspace/target-switcher.tsx';
import { WorkspaceSwitcher } from '../features/workspace/workspace-switcher.tsx';
import { PaletteButton } from './palette/palette-button.tsx';
import { href, useRoute } from './route.ts';
import { SCREENS } from './screens.ts';
import styles from './top-bar.module.css';

interface TopBarProps {
  app: AppState;
  workspace: Workspace;
  /** Comes first in the tab order. */
  children: ReactNode;
}

export function TopBar({ app, workspace, children }: TopBarProps) {
  const { screen } = useRoute();
  return (
    <header className={styles.bar}>
      {children}
      <div className={styles.workspace}>
        <WorkspaceSwitcher app={app} workspace={workspace} />
        <TargetSwitcher workspace={workspace} />
      </div>
      <nav className={styles.navigation} aria-label="Screens">
        {SCREENS.map(({ id, label, icon: Icon }) => (
          <a
            key={id}
            className={styles.link}
            href={href(id)}
            title={label}
            aria-current={id === screen ? 'page' : undefined}
          >
            <Icon aria-hidden />
            {label}
          </a>
        ))}
      </nav>
      <PaletteButton />
      {workspace.samplePipelines.length > 0 && <SampleNotice pipelines={workspace.samplePipelines} />}
      <RunControl />
    </header>
  );
}
