import { keepPreviousData } from '@tanstack/react-query';
import { TriangleAlert } from 'lucide-react';
import { type ReactNode, type RefObject, useEffect, useRef, useState } from 'react';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import { failureOf, useApi } from '../../../api/client.ts';
import type { Pipeline } from '../../../api/types.ts';
import { useCommands } from '../../../app/commands.ts';
import { Button } from '../../../components/controls/button.tsx';
import { CodeEditor, type EditorHandle } from '../../../components/editor/code-editor.tsx';
import { ErrorState } from '../../../components/feedback/error-state.tsx';
import { LoadingState } from '../../../components/feedback/loading-state.tsx';
import { Split } from '../../../components/layout/split.tsx';
import { toastError } from '../../../components/overlays/toast.tsx';
import { useSettled } from '../../../hooks/use-settled.ts';
import { draftTexts, saveDrafts, useDrafts } from '../drafts.ts';
import { baseName, kindOf, useWantedPlace } from '../files.ts';
import type { NodeState } from '../node-state.ts';
import styles from './editor.module.css';
import { FilePanels, type PreviewRequest, showPanel } from './file-panels.tsx';
import { FileToolbar } from './file-toolbar.tsx';
import { ProblemBar } from './problem-bar.tsx';
import { useCompletion } from './use-completion.ts';
import { type OpenFile, useFile } from './use-file.ts';

interface FileEditorProps {
  pipeline: Pipeline;
  file: string;
  node?: OutlineNode;
  state?: NodeState;
  graph: ReactNode;
}

export function FileEditor({ pipeline, file, node, state, graph }: FileEditorProps) {
  const open = useFile(file);
  const editor = useRef<EditorHandle>(null);
  const [preview, setPreview] = useState<PreviewRequest>();
  const { root, drafts } = useDrafts();
  const kind = kindOf(file);
  const isYaml = kind === 'yaml' || kind === 'manifest';
  const isQuery = kind === 'model' || kind === 'test';
  // A test or an ephemeral model is no step, and goes where its pipeline's steps do.
  const step = pipeline.steps.find(({ name }) => name === node?.name);
  const isForSpark = isQuery && (step ? [step] : pipeline.steps).some(({ engine }) => engine === 'spark');
  const complete = useCompletion(pipeline, file, isYaml);
  const isLoaded = open.text !== undefined;

  const [settled] = useSettled(draftTexts(drafts));
  const drafted = { file, drafts: settled };
  const checked = useApi('pipelines/check', drafted, {
    placeholderData: keepPreviousData,
    gcTime: 0,
    enabled: isLoaded,
  });
  // An empty file is unfinished, not wrong.
  const isBlank = open.text?.trim() === '';
  const problems = isBlank ? undefined : checked.error ? [checked.error.failure] : checked.data;

  const wanted = useWantedPlace(({ place }) => (place?.file === file ? place : undefined));
  const startLine = useRef(node?.line);
  useEffect(() => {
    if (!isLoaded) return;
    const line = wanted?.line ?? startLine.current;
    startLine.current = undefined;
    if (line) editor.current?.reveal(line, wanted?.column);
    // The card that was chosen in the graph has gone, and taken the focus with it.
    if (wanted || document.activeElement === document.body) void focusWhenLoaded(editor);
    if (wanted) useWantedPlace.setState({ place: undefined });
  }, [isLoaded, wanted]);
  useEffect(() => {
    if (isBlank) void focusWhenLoaded(editor);
  }, [isBlank]);

  const save = (matches = (unsaved: string) => unsaved === file) =>
    void saveDrafts(matches).catch((error: unknown) => {
      // A conflict in this file has its own notice.
      const failure = failureOf(error);
      if (failure.code !== 'conflict' || failure.file !== file) toastError('A file was not saved', error);
    });
  const startPreview = () => {
    setPreview({ drafts: draftTexts(), attempt: (preview?.attempt ?? 0) + 1 });
    showPanel('preview');
  };
  useCommands([
    { id: 'pipelines/save', title: 'Save file', shortcut: 'Mod+S', run: () => save() },
    { id: 'pipelines/save-all', title: 'Save all files', run: () => save(() => true) },
    ...(isQuery
      ? [{ id: 'pipelines/preview', title: 'Preview rows', shortcut: 'Mod+Enter', run: startPreview }]
      : []),
  ]);

  if (open.text === undefined) {
    return open.query.error ? (
      <ErrorState error={open.query.error} onRetry={open.query.refetch} />
    ) : (
      <LoadingState />
    );
  }
  const language = isYaml ? 'yaml' : kind === 'other' && !/\.sql$/i.test(file) ? 'plaintext' : 'jinja-sql';
  const text = (
    <div className={styles.column}>
      <CodeEditor
        ref={editor}
        path={`${root}/${file}`}
        language={language}
        label={baseName(file)}
        placeholder={
          kind === 'model' ? 'Write one SELECT. After "from", Ctrl+Space lists the tables.' : undefined
        }
        value={open.text}
        problems={problems}
        complete={language === 'plaintext' ? undefined : complete}
        onChange={open.edit}
        onSave={() => save()}
        onRun={isQuery ? startPreview : undefined}
      />
      <ProblemBar
        problems={problems}
        isForSpark={isForSpark}
        onChoose={(problem) => useWantedPlace.setState({ place: { ...problem, file } })}
      />
    </div>
  );
  return (
    <>
      <FileToolbar
        {...{ file, node, open }}
        stale={state?.stale}
        onSave={() => save()}
        onPreview={isQuery ? startPreview : undefined}
      />
      {open.isInConflict && <ConflictNotice open={open} onKeep={() => save()} />}
      <Split
        label="Height of the editor"
        id="pipelines"
        initial={52}
        above={text}
        below={
          <FilePanels
            {...{ pipeline, node, state, graph, drafted, preview, language }}
            theirs={open.isInConflict ? open.disk?.text : undefined}
            onPreview={startPreview}
          />
        }
      />
    </>
  );
}

/** Monaco takes a moment to load, by which time the user may be in a menu or a field. */
async function focusWhenLoaded(editor: RefObject<EditorHandle | null>): Promise<void> {
  // The editor itself reports a failure to load.
  await import('../../../components/editor/editor-view.ts').catch(() => undefined);
  await new Promise(requestAnimationFrame);
  if (!document.querySelector('[role="menu"], form :focus, input:focus')) editor.current?.focus();
}

function ConflictNotice({ open, onKeep }: { open: OpenFile; onKeep: () => void }) {
  return (
    <div className={styles.conflict} role="alert">
      <TriangleAlert aria-hidden />
      <p>
        This file was {open.disk ? 'changed' : 'deleted'} outside the editor, and you have unsaved changes.
      </p>
      {open.disk && (
        <Button size="sm" variant="ghost" onClick={() => showPanel('theirs')}>
          Show theirs
        </Button>
      )}
      <Button size="sm" title="Discard your changes" onClick={open.discard}>
        Take theirs
      </Button>
      <Button
        size="sm"
        title="Save your text over theirs"
        onClick={() => {
          open.keepMine();
          onKeep();
        }}
      >
        Keep mine
      </Button>
    </div>
  );
}
