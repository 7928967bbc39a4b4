import { useState } from 'react';
import type { AppState } from '../../api/types.ts';
import { Checkbox, CheckboxGroup } from '../../components/controls/checkbox.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { createWorkspace } from './enter-workspace.ts';
import { FolderField } from './folder-field.tsx';

export function CreateDialog({ app, onClose }: { app: AppState; onClose: () => void }) {
  const [root, setRoot] = useState(app.suggestedDirectory);
  const [templates, setTemplates] = useState<string[]>([]);
  const [wantsSample, setWantsSample] = useState(false);
  const sample = wantsSample && templates.length > 0;
  return (
    <FormDialog
      title="New workspace"
      description="A folder of plain files, fit for git: pipelines, an inbox and a lake."
      action="Create"
      onSubmit={() => createWorkspace({ root: root.trim(), templates, sample })}
      onClose={onClose}
    >
      <FolderField hint="It is created if it does not exist." value={root} onChange={setRoot} />
      <CheckboxGroup label="Start with these pipelines">
        {app.templates.map((name) => (
          <Checkbox
            key={name}
            label={name}
            checked={templates.includes(name)}
            onChange={(checked) =>
              setTemplates(checked ? [...templates, name] : templates.filter((other) => other !== name))
            }
          />
        ))}
      </CheckboxGroup>
      <Checkbox
        label="Fill their inboxes with synthetic sample data"
        checked={sample}
        disabled={templates.length === 0}
        onChange={setWantsSample}
      />
    </FormDialog>
  );
}
