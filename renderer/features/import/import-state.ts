import { create } from 'zustand';
import { toastError } from '../../components/overlays/toast.tsx';

const MAX_FILES = 500;

/** The files whose preview is open. `serial` tells one choice of files from the next. */
export const useImport = create<{ files: File[]; serial: number }>(() => ({ files: [], serial: 0 }));

export function openImport(files: File[]): void {
  if (files.length > MAX_FILES)
    toastError('Too many files', new Error(`Import up to ${MAX_FILES} at once, or put them in the inbox.`));
  else if (files.length > 0) useImport.setState(({ serial }) => ({ files, serial: serial + 1 }));
}

export function closeImport(): void {
  useImport.setState({ files: [] });
}

export function chooseFilesToImport(): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  input.addEventListener('change', () => openImport([...(input.files ?? [])]));
  input.click();
}
