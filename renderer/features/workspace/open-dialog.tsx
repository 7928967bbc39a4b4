import { useState } from 'react';
import { ApiError } from '../../api/api-error.ts';
import { failureOf } from '../../api/client.ts';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { openWorkspace } from './enter-workspace.ts';
import { FolderField } from './folder-field.tsx';

export function OpenDialog({ onClose }: { onClose: () => void }) {
  const [root, setRoot] = useState('');
  return (
    <FormDialog
      title="Open a workspace"
      description="Opening a workspace runs nothing in it."
      action="Open"
      onSubmit={() => openWorkspace(root.trim()).catch(explain)}
      onClose={onClose}
    >
      <FolderField
        hint="The folder that holds tarn.yml or dbt_project.yml."
        value={root}
        onChange={setRoot}
      />
    </FormDialog>
  );
}

/** The engine's advice for a folder that is no workspace is about the command line. */
function explain(error: unknown): never {
  const failure = failureOf(error);
  if (failure.code !== 'not-found') throw error;
  throw new ApiError({ ...failure, hint: 'Check the path, or create a workspace there with New workspace.' });
}
