import { FileCode, Plus, X } from 'lucide-react';
import { type RefObject, useState } from 'react';
import type { ConsoleTab } from '../../../electron/api/handlers/console.ts';
import { useCommands } from '../../app/commands.ts';
import { Button } from '../../components/controls/button.tsx';
import { IconButton } from '../../components/controls/icon-button.tsx';
import type { EditorHandle } from '../../components/editor/code-editor.tsx';
import { StatusIcon } from '../../components/feedback/status-icon.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import text from '../../styles/text.module.css';
import { discardRun, useQueryRuns } from './query-runs.ts';
import { activeTab, hasUnsavedText, type TabStore } from './tab-store.ts';
import styles from './tab-strip.module.css';

const scrollTo = (element: HTMLElement | null) =>
  element?.scrollIntoView({ block: 'nearest', inline: 'nearest' });

export function TabStrip({ store, editor }: { store: TabStore; editor: RefObject<EditorHandle | null> }) {
  const { tabs } = store.use();
  const runs = useQueryRuns();
  const [closing, setClosing] = useState<ConsoleTab>();
  const active = activeTab(tabs);

  const open = () => {
    store.open();
    editor.current?.focus();
  };
  const close = ({ id }: ConsoleTab) => {
    discardRun(id);
    store.close(id);
    editor.current?.focus();
  };
  const askToClose = (tab: ConsoleTab) => (hasUnsavedText(tab) ? setClosing(tab) : close(tab));
  const step = (by: number) => {
    const next = tabs.at((tabs.findIndex((tab) => tab === active) + by) % tabs.length);
    if (next) store.show(next.id);
  };
  useCommands([
    { id: 'sql-new-tab', title: 'New query tab', run: open },
    { id: 'sql-close-tab', title: 'Close query tab', run: () => active && askToClose(active) },
    { id: 'sql-next-tab', title: 'Next query tab', run: () => step(1) },
    { id: 'sql-previous-tab', title: 'Previous query tab', run: () => step(-1) },
  ]);

  return (
    <div className={styles.strip}>
      <ul className={styles.tabs} aria-label="Query tabs">
        {tabs.map((tab) => (
          <li key={tab.id} className={styles.tab} ref={tab === active ? scrollTo : undefined}>
            <button
              type="button"
              className={styles.name}
              title={tab.saved?.file ?? tab.title}
              aria-current={tab === active || undefined}
              onClick={() => store.show(tab.id)}
            >
              {runs[tab.id]?.status === 'running' ? (
                <StatusIcon status="running" />
              ) : (
                tab.saved && <FileCode aria-hidden />
              )}
              <span className={text.truncate}>{tab.title}</span>
              {tab.saved && hasUnsavedText(tab) && (
                <span className={styles.dot} role="img" aria-label="Not saved" />
              )}
            </button>
            <Button
              variant="ghost"
              size="sm"
              icon={X}
              aria-label={`Close ${tab.title}`}
              onClick={() => askToClose(tab)}
            />
          </li>
        ))}
      </ul>
      <IconButton icon={Plus} size="sm" label="New query tab" onClick={open} />
      {closing && (
        <FormDialog
          title={`Close ${closing.title}?`}
          description={`${closing.saved ? 'Its latest changes are' : 'Its text is'} not saved to a file. Statements that you ran stay in the history.`}
          action="Close tab"
          danger
          onSubmit={() => Promise.resolve(close(closing))}
          onClose={() => setClosing(undefined)}
        />
      )}
    </div>
  );
}
