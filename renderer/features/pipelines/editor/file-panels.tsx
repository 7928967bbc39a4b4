import { Eye } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { create } from 'zustand';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import { useApi } from '../../../api/client.ts';
import type { Pipeline } from '../../../api/types.ts';
import { Button } from '../../../components/controls/button.tsx';
import { CodeEditor } from '../../../components/editor/code-editor.tsx';
import type { Language } from '../../../components/editor/editor-types.ts';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';
import { Tabs } from '../../../components/layout/tabs.tsx';
import { StepReport } from '../../runs/step/step-report.tsx';
import { inboxOf, kindOf } from '../files.ts';
import type { NodeState } from '../node-state.ts';
import { CompiledPanel, type Drafted, useCompiled } from './compiled-panel.tsx';
import styles from './editor.module.css';
import { ParamsPanel } from './params-panel.tsx';
import { TestsPanel } from './tests-panel.tsx';

type Texts = Record<string, string>;

export interface PreviewRequest {
  /** The unsaved text as it was when the preview was asked for. */
  drafts: Texts;
  attempt: number;
}

/** Kept from file to file, so that several models' tests or SQL can be read in turn. */
const useChosenPanel = create(() => ({ id: '' }));

export function showPanel(id: string): void {
  useChosenPanel.setState({ id });
}

interface FilePanelsProps {
  pipeline: Pipeline;
  node?: OutlineNode;
  state?: NodeState;
  graph: ReactNode;
  drafted: Drafted;
  language: Language;
  /** The text on disk, while it conflicts with the editor's. */
  theirs?: string;
  preview?: PreviewRequest;
  onPreview: () => void;
}

export function FilePanels(props: FilePanelsProps) {
  const { pipeline, node, state, graph, drafted, language, theirs } = props;
  const chosen = useChosenPanel(({ id }) => id);
  const kind = kindOf(drafted.file);
  const tabs: ComponentProps<typeof Tabs>['tabs'][number][] = [];
  const add = (id: string, label: string, content: ReactNode) => tabs.push({ id, label, content });

  if (kind === 'manifest' && !node) add('params', 'Params', <ParamsPanel pipeline={pipeline} />);
  add('graph', 'Graph', graph);
  if (kind === 'model' || kind === 'test') {
    add('preview', 'Preview', <Preview {...props} />);
    add('compiled', 'Compiled SQL', <CompiledPanel drafted={drafted} />);
  }
  if (node?.kind === 'source' || node?.kind === 'seed')
    add('preview', 'Rows', <SourceRows node={node} isBuilt={state?.rows !== undefined} />);
  if (node && node.kind !== 'ephemeral') add('tests', 'Tests', <TestsPanel node={node} state={state} />);
  if (state?.latest) {
    add(
      'run',
      'Last run',
      <div className={styles.report}>
        <StepReport step={state.latest} />
      </div>,
    );
  }
  if (theirs !== undefined) {
    add(
      'theirs',
      'Their version',
      <CodeEditor path="theirs" language={language} label="Their version" value={theirs} readOnly />,
    );
  }
  return (
    <Tabs
      label="Details"
      tabs={tabs}
      value={(tabs.find(({ id }) => id === chosen) ?? tabs[0])?.id}
      onChange={showPanel}
    />
  );
}

function Preview({ drafted: { file }, preview, onPreview }: FilePanelsProps) {
  const isTest = kindOf(file) === 'test';
  if (!preview) {
    return (
      <EmptyState
        title="See the rows before you run"
        action={
          <Button icon={Eye} onClick={onPreview}>
            Show rows
          </Button>
        }
      >
        A preview uses the text in the editor, saved or not, and writes nothing. Leaving this tab stops it.
      </EmptyState>
    );
  }
  return (
    <div className={styles.column}>
      <SparkNote drafted={{ file, drafts: preview.drafts }} />
      <ApiGrid
        key={preview.attempt}
        method="pipelines/preview"
        input={{ file, drafts: preview.drafts }}
        label="Preview"
        empty={isTest ? <EmptyState title="The test passes">It finds no wrong rows.</EmptyState> : undefined}
      />
    </div>
  );
}

function SparkNote({ drafted }: { drafted: Drafted }) {
  if (useCompiled(drafted).data?.engine !== 'spark') return null;
  return (
    <div className={styles.bar}>
      <span className={styles.aside}>
        A run sends this to Spark. A preview runs here, on DuckDB, and takes the SQL’s DuckDB branches.
      </span>
    </div>
  );
}

function SourceRows({ node: { name, pipeline, kind }, isBuilt }: { node: OutlineNode; isBuilt: boolean }) {
  const version = useApi('lake/version', { table: name }, { enabled: isBuilt });
  const empty = (
    <EmptyState title="Nothing is loaded yet">
      {kind === 'seed' ? (
        'Write a header and some rows, and run.'
      ) : (
        <>
          Put files in <code>{inboxOf(pipeline)}</code>, and run.
        </>
      )}
    </EmptyState>
  );
  if (!isBuilt) return empty;
  return (
    <div className={styles.column}>
      <QueryView query={version}>
        {({ pin }) => <ApiGrid method="lake/rows" input={pin} label={name} empty={empty} />}
      </QueryView>
    </div>
  );
}
