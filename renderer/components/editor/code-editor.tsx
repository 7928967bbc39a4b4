import { type Ref, useEffect, useImperativeHandle, useLayoutEffect, useRef, useState } from 'react';
import { ErrorState } from '../feedback/error-state.tsx';
import { LoadingState } from '../feedback/loading-state.tsx';
import styles from './code-editor.module.css';
import type { EditorHandle, EditorOptions } from './editor-types.ts';
import type { EditorView } from './editor-view.ts';

export type { Completion, EditorHandle, TextRange } from './editor-types.ts';

/** Fills its parent, which must have a height. Monaco loads when the first one appears. */
export function CodeEditor({ ref, ...options }: EditorOptions & { ref?: Ref<EditorHandle> }) {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  /** What was asked of the editor while it was still loading. */
  const waiting = useRef<((view: EditorView) => void)[]>([]);
  const [load, setLoad] = useState<'loading' | 'ready' | { error: unknown }>('loading');

  useEffect(() => {
    let isMounted = true;
    import('./editor-view.ts')
      .then((module) => {
        if (!isMounted || !host.current) return;
        view.current = new module.EditorView(host.current);
        setLoad('ready');
      })
      .catch((error: unknown) => setLoad({ error }));
    return () => {
      isMounted = false;
      view.current?.dispose();
      view.current = undefined;
    };
  }, []);

  useLayoutEffect(() => {
    if (!view.current) return;
    view.current.update(options);
    for (const action of waiting.current.splice(0)) action(view.current);
  });

  useImperativeHandle(ref, (): EditorHandle => {
    const whenReady = (action: (view: EditorView) => void) => {
      if (view.current?.options) action(view.current);
      else waiting.current.push(action);
    };
    return {
      reveal: (line, column) => whenReady((ready) => ready.reveal(line, column)),
      focus: () => whenReady((ready) => ready.focus()),
      insert: (text) => whenReady((ready) => ready.insert(text)),
      selection: () => view.current?.selection() ?? { start: 0, end: 0 },
    };
  }, []);

  return (
    <div className={styles.editor}>
      <div ref={host} className={styles.host} />
      {load === 'ready' && options.value === '' && (
        <p className={styles.placeholder}>{options.placeholder}</p>
      )}
      {load === 'loading' && <LoadingState label="Loading the editor" />}
      {typeof load === 'object' && <ErrorState title="The editor could not load" error={load.error} />}
      {!options.readOnly && <p className={styles.hint}>Esc, then Tab, leaves the editor</p>}
    </div>
  );
}
