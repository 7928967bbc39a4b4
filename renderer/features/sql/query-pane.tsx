import { AlignLeft, ChevronDown, Gauge, Network, Play, Save, Square } from 'lucide-react';
import { type RefObject, useState } from 'react';
import type { ConsoleTab } from '../../../electron/api/handlers/console.ts';
import { call } from '../../api/client.ts';
import { useCommands } from '../../app/commands.ts';
import { Button } from '../../components/controls/button.tsx';
import { CodeEditor, type EditorHandle } from '../../components/editor/code-editor.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Split } from '../../components/layout/split.tsx';
import { Menu, MenuItem } from '../../components/overlays/menu.tsx';
import { toast, toastError } from '../../components/overlays/toast.tsx';
import { formatCount } from '../../format/quantity.ts';
import { NameDialog } from './name-dialog.tsx';
import { startQuery, stopQuery, useQueryRuns } from './query-runs.ts';
import { RunView } from './run-view.tsx';
import { saveQuery, settleClash, useClashes } from './saved-queries.ts';
import styles from './sql.module.css';
import type { TabStore } from './tab-store.ts';

interface QueryPaneProps {
  store: TabStore;
  tab: ConsoleTab;
  editor: RefObject<EditorHandle | null>;
}

export function QueryPane({ store, tab, editor }: QueryPaneProps) {
  const { id } = tab;
  const run = useQueryRuns((runs) => runs[id]);
  const clash = useClashes((clashes) => clashes[id]);
  const [isNaming, setNaming] = useState(false);
  const isRunning = run?.status === 'running';

  const start = (explain?: 'plan' | 'analyze') => {
    const selection = editor.current?.selection() ?? { start: 0, end: 0 };
    void startQuery(id, { text: store.find(id)?.text ?? '', selection, explain });
  };
  const save = () => {
    if (!tab.saved) return setNaming(true);
    saveQuery(store, id).catch((error: unknown) => toastError('Could not save the query', error));
  };
  const format = () =>
    void formatTab(store, tab).catch((error: unknown) => toastError('Could not format', error));
  useCommands([
    { id: 'sql-run', title: 'Run query', shortcut: 'Mod+Enter', run: () => start() },
    ...(isRunning
      ? [{ id: 'sql-stop', title: 'Stop query', shortcut: 'Mod+.', run: () => stopQuery(id) }]
      : []),
    { id: 'sql-explain', title: 'Explain query', run: () => start('plan') },
    { id: 'sql-analyze', title: 'Explain query with timings', run: () => start('analyze') },
    { id: 'sql-format', title: 'Format SQL', shortcut: 'Mod+Shift+F', run: format },
    { id: 'sql-save', title: 'Save query', shortcut: 'Mod+S', run: save },
    { id: 'sql-save-as', title: 'Save query as…', run: () => setNaming(true) },
  ]);

  // An error's position means nothing once the text has changed.
  const problems =
    run?.status === 'failed' && !run.failure.file && run.text === tab.text ? [run.failure] : [];
  return (
    <>
      <div className={styles.bar}>
        <Button variant="primary" icon={Play} onClick={() => start()}>
          Run query
        </Button>
        {isRunning && (
          <Button
            icon={Square}
            onClick={() => {
              stopQuery(id);
              editor.current?.focus();
            }}
          >
            Stop
          </Button>
        )}
        <span className={styles.spacer} />
        <Menu
          align="end"
          trigger={
            <Button variant="ghost" icon={Network}>
              Explain <ChevronDown aria-hidden />
            </Button>
          }
        >
          <MenuItem icon={Network} detail="What DuckDB would do" onSelect={() => start('plan')}>
            Plan
          </MenuItem>
          <MenuItem
            icon={Gauge}
            detail="Runs the query, and times each part"
            onSelect={() => start('analyze')}
          >
            Plan with timings
          </MenuItem>
        </Menu>
        <Button variant="ghost" icon={AlignLeft} onClick={format}>
          Format
        </Button>
        <Button variant="ghost" icon={Save} onClick={save}>
          Save
        </Button>
      </div>
      {clash && (
        <div className={styles.notice}>
          <ProblemView
            tone="warning"
            announce
            problem={{ message: `${tab.saved?.file} changed on disk, and this tab has unsaved changes.` }}
          />
          <Button onClick={() => settleClash(store, tab, clash, clash.text)}>Load the file</Button>
          <Button onClick={() => settleClash(store, tab, clash, tab.text)}>Keep my text</Button>
        </div>
      )}
      <Split
        id="sql"
        label="Height of the editor"
        initial={36}
        above={
          <CodeEditor
            ref={editor}
            path={`console/${id}.sql`}
            language="sql"
            label="SQL query"
            placeholder="SELECT * FROM schema.table"
            value={tab.text}
            problems={problems}
            onChange={(text) => store.update(id, { text })}
            onRun={start}
            onSave={save}
          />
        }
        below={
          <section className={styles.below} aria-label="Result">
            <RunView key={id} run={run} editor={editor} />
          </section>
        }
      />
      {isNaming && (
        <NameDialog
          title="Save query"
          action="Save"
          initial={tab.title}
          onName={(name) => saveQuery(store, id, name)}
          onClose={() => setNaming(false)}
        />
      )}
    </>
  );
}

async function formatTab(store: TabStore, { id, text }: ConsoleTab): Promise<void> {
  const formatted = await call('console/format', { text });
  if (store.find(id)?.text !== text) return;
  store.update(id, { text: formatted.text });
  if (formatted.skipped > 0)
    toast(
      `Left ${formatCount(formatted.skipped, 'statement')} as written: unfinished, or too unusual or long to format`,
    );
}
