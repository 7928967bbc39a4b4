import { FileUp } from 'lucide-react';
import { lazy, Suspense, useEffect, useState } from 'react';
import styles from './drop.module.css';
import { openImport, useImport } from './import-state.ts';

const ImportDialog = lazy(async () => ({ default: (await import('./import-dialog.tsx')).ImportDialog }));

/** Takes files dropped anywhere on the window, and shows their preview. */
export function ImportHost() {
  const { files, serial } = useImport();
  const isOver = useFileDrop();
  return (
    <>
      {isOver && (
        <div className={styles.target}>
          <FileUp aria-hidden />
          Drop to preview and import
        </div>
      )}
      <Suspense>{files.length > 0 && <ImportDialog key={serial} files={files} />}</Suspense>
    </>
  );
}

/** Whether files are being dragged over the window. */
function useFileDrop(): boolean {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const controller = new AbortController();
    const on = (type: 'dragenter' | 'dragover' | 'dragleave' | 'drop', act?: (files: File[]) => void) =>
      window.addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          // Otherwise the browser would open the file, or an editor would paste its name.
          event.preventDefault();
          event.stopPropagation();
          act?.([...event.dataTransfer.files]);
        },
        { capture: true, signal: controller.signal },
      );
    on('dragenter', () => setDepth((count) => count + 1));
    on('dragover');
    on('dragleave', () => setDepth((count) => Math.max(0, count - 1)));
    on('drop', (files) => {
      setDepth(0);
      openImport(files);
    });
    return () => controller.abort();
  }, []);
  return depth > 0;
}
