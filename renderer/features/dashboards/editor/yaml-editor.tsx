import { keepPreviousData } from '@tanstack/react-query';
import { useRef } from 'react';
import type { FileVersion } from '../../../../electron/api/handlers/files.ts';
import { queryClient, refresh, useAction, useApi, useApiEvent } from '../../../api/client.ts';
import { Button } from '../../../components/controls/button.tsx';
import { CodeEditor, type EditorHandle } from '../../../components/editor/code-editor.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { useSettled } from '../../../hooks/use-settled.ts';
import type { YamlDraft } from './drafts.ts';
import styles from './editor.module.css';

interface YamlEditorProps {
  id: string;
  file: string;
  draft: YamlDraft;
  /** `undefined` closes the editor. */
  onChange: (draft: YamlDraft | undefined) => void;
}

export function YamlEditor(props: YamlEditorProps) {
  const { file } = props;
  const saved = useApi('files/read', { file });
  useApiEvent((event) => {
    if (event.type === 'files-changed' && event.files.includes(file)) void saved.refetch();
  });
  return (
    <section className={styles.yaml} aria-label="YAML editor">
      <QueryView query={saved}>{(version) => <OpenFile {...props} saved={version} />}</QueryView>
    </section>
  );
}

function OpenFile({
  id,
  file,
  draft: { unsaved },
  onChange,
  saved,
}: YamlEditorProps & { saved: FileVersion }) {
  const editor = useRef<EditorHandle>(null);
  const { text, hash } = unsaved ?? saved;
  const isDirty = text !== saved.text;
  const isOvertaken = isDirty && hash !== saved.hash;
  const [checked] = useSettled(text);
  const problems =
    useApi('dashboards/check', { id, text: checked }, { placeholderData: keepPreviousData, gcTime: 0 })
      .data ?? [];
  const latest = useRef(text);

  const write = useAction('files/write');
  const save = (expectedHash: string) => {
    if (!isDirty || write.isPending) return;
    latest.current = text;
    write.mutate(
      { file, text, expectedHash },
      {
        onSuccess(written) {
          queryClient.setQueryData(['files/read', { file }], { text, hash: written.hash });
          // Typing may have gone on while the file was being written.
          const rest = latest.current === text ? undefined : { text: latest.current, hash: written.hash };
          onChange({ type: 'yaml', unsaved: rest });
        },
        onError: () => void refresh('files/read'),
      },
    );
  };
  const type = (next: string) => {
    latest.current = next;
    onChange({
      type: 'yaml',
      unsaved: next === saved.text ? undefined : { text: next, hash: isDirty ? hash : saved.hash },
    });
  };

  return (
    <>
      <div className={styles.bar}>
        <code title={file}>{file}</code>
        {isDirty ? (
          <Button size="sm" onClick={() => onChange({ type: 'yaml' })}>
            Discard changes
          </Button>
        ) : (
          <Button size="sm" onClick={() => onChange(undefined)}>
            Close
          </Button>
        )}
        <Button
          size="sm"
          variant="primary"
          disabled={!isDirty}
          busy={write.isPending}
          onClick={() => save(saved.hash)}
        >
          {isOvertaken ? 'Overwrite' : 'Save'}
        </Button>
      </div>
      {isOvertaken && !write.isPending && (
        <div className={styles.faults}>
          <ProblemView
            tone="warning"
            announce
            problem={{
              message: 'The file changed while you were editing it.',
              hint: 'Overwrite it with your text, or discard your changes to see it.',
            }}
          />
        </div>
      )}
      <div className={styles.code}>
        <CodeEditor
          ref={editor}
          path={`dashboard/${file}`}
          language="yaml"
          label="Dashboard YAML"
          value={text}
          problems={problems}
          onChange={type}
          onSave={() => save(hash)}
        />
      </div>
      {(problems.length > 0 || write.error) && (
        <div className={styles.faults}>
          {write.error && <ProblemView problem={write.error.failure} announce />}
          {problems.map((problem, index) => (
            <button
              key={index}
              type="button"
              onClick={() => editor.current?.reveal(problem.line ?? 1, problem.column)}
            >
              <ProblemView problem={{ ...problem, file: undefined }} />
            </button>
          ))}
        </div>
      )}
    </>
  );
}
