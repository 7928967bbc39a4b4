import { keepPreviousData } from '@tanstack/react-query';
import { useApi } from '../../api/client.ts';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { FormDialog, type FormDialogProps } from '../../components/overlays/form-dialog.tsx';
import { formatCount } from '../../format/quantity.ts';
import { useSettled } from '../../hooks/use-settled.ts';
import text from '../../styles/text.module.css';
import { applyChange, type Change } from './changes.ts';
import { useDrafts } from './drafts.ts';

interface ChangeDialogProps extends Omit<FormDialogProps, 'onSubmit'> {
  change: Change;
  onDone?: () => void;
}

/** A form for one change, which says beforehand what the change will do. */
export function ChangeDialog({ change, onDone, children, ...dialog }: ChangeDialogProps) {
  const [settled] = useSettled(change);
  const { data } = useApi('pipelines/describe-change', settled, {
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const drafts = Object.keys(useDrafts((state) => state.drafts));
  const isRename = change.kind.startsWith('rename-');
  const saved = drafts.filter((file) => isRename || data?.written.includes(file));
  const lost = drafts.filter((file) => data?.removed.includes(file));
  const notes = [
    ...(isRename && data?.written.length ? [`The name is also updated in ${listFiles(data.written)}.`] : []),
    ...(data?.notes ?? []),
    ...(saved.length > 0 ? [`Your unsaved changes to ${listFiles(saved)} are saved first.`] : []),
  ];
  const warnings = [
    ...(data?.warnings ?? []),
    ...(lost.length > 0 ? [`Your unsaved changes to ${listFiles(lost)} are deleted too.`] : []),
  ];
  return (
    <FormDialog {...dialog} onSubmit={() => applyChange(change).then(onDone)}>
      {children}
      {warnings.map((message) => (
        <ProblemView key={message} tone="warning" problem={{ message }} />
      ))}
      {notes.map((note) => (
        <p key={note} className={text.muted}>
          {note}
        </p>
      ))}
    </FormDialog>
  );
}

function listFiles(files: string[]): string {
  if (files.length > 6) return formatCount(files.length, 'file');
  return new Intl.ListFormat('en').format(files.map((file) => file.slice(file.lastIndexOf('/') + 1)));
}
