import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { failureOf } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';
import { openWorkspace } from './enter-workspace.ts';
import { FolderField } from './folder-field.tsx';

export function OpenDialog({ onClose }: { onClose: () => void }) {
  const [root, setRoot] = useState('');
  const open = useMutation({ mutationFn: openWorkspace, onSuccess: onClose });
  return (
    <Dialog
      title="Open a workspace"
      description="Opening a workspace runs nothing in it."
      onClose={onClose}
      onSubmit={() => open.mutate(root.trim())}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={open.isPending}>
            Open
          </Button>
        </>
      }
    >
      <FolderField
        hint="The folder that holds tarn.yml or dbt_project.yml."
        value={root}
        onChange={setRoot}
      />
      {open.error && <ProblemView problem={explain(open.error)} announce />}
    </Dialog>
  );
}

/** The engine's advice for a folder that is no workspace is about the command line. */
function explain(error: unknown) {
  const failure = failureOf(error);
  return failure.code === 'not-found'
    ? { ...failure, hint: 'Check the path, or create a workspace there with New workspace.' }
    : failure;
}
