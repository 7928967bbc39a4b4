import { useMutation } from '@tanstack/react-query';
import { ArrowRight, FlaskConical, FolderOpen, FolderPlus, type LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';
import { failureOf } from '../../api/client.ts';
import type { AppState } from '../../api/types.ts';
import { Logo } from '../../components/display/logo.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Spinner } from '../../components/feedback/spinner.tsx';
import { Section } from '../../components/layout/section.tsx';
import { openSample, openWorkspace } from './enter-workspace.ts';
import styles from './welcome-screen.module.css';
import { showWorkspaceDialog } from './workspace-dialogs.tsx';

export function WelcomeScreen({ app }: { app: AppState }) {
  const entering = useMutation({ mutationFn: (enter: () => Promise<void>) => enter() });
  const enter = (how: () => Promise<void>) => entering.isPending || entering.mutate(how);
  const isSampling = entering.isPending && entering.variables === openSample;
  return (
    <main className={styles.screen}>
      <div className={styles.column}>
        <div className={styles.brand}>
          <Logo size={44} />
          <h1>Welcome to Tarn</h1>
          <p>Turn files into tested tables and charts, all on this computer.</p>
        </div>
        <div className={styles.choices}>
          <Choice
            icon={FlaskConical}
            name="Open the sample workspace"
            data-primary
            autoFocus
            busy={isSampling}
            onClick={() => enter(openSample)}
          >
            {isSampling ? 'Setting up its files…' : 'Working pipelines and dashboards, on synthetic data.'}
          </Choice>
          <Choice icon={FolderPlus} name="New workspace" onClick={() => showWorkspaceDialog('create')}>
            Start empty, or from a bundled pipeline.
          </Choice>
          <Choice icon={FolderOpen} name="Open a folder" onClick={() => showWorkspaceDialog('open')}>
            A workspace that you made before, or cloned.
          </Choice>
        </div>
        {entering.error && <ProblemView problem={failureOf(entering.error)} announce />}
        {app.recent.length > 0 && (
          <Section title="Recent">
            <ul>
              {app.recent.map(({ root, name }) => (
                <li key={root}>
                  <button
                    type="button"
                    className={styles.recent}
                    title={root}
                    onClick={() => enter(() => openWorkspace(root))}
                  >
                    {name} <span>{root}</span>
                  </button>
                </li>
              ))}
            </ul>
          </Section>
        )}
      </div>
    </main>
  );
}

interface ChoiceProps extends ComponentProps<'button'> {
  icon: LucideIcon;
  name: string;
  busy?: boolean;
}

function Choice({ icon: Icon, name, busy, children, ...button }: ChoiceProps) {
  return (
    <button type="button" className={styles.choice} {...button}>
      <span className={styles.icon}>
        <Icon aria-hidden />
      </span>
      <span className={styles.words}>
        <strong>{name}</strong> {children}
      </span>
      {busy ? <Spinner /> : <ArrowRight aria-hidden />}
    </button>
  );
}
