import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { failureOf } from '../../api/client.ts';
import type { AppState } from '../../api/types.ts';
import { Button } from '../../components/controls/button.tsx';
import { Checkbox, CheckboxGroup } from '../../components/controls/checkbox.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';
import { createWorkspace } from './enter-workspace.ts';
import { FolderField } from './folder-field.tsx';

export function CreateDialog({ app, onClose }: { app: AppState; onClose: () => void }) {
  const [root, setRoot] = useState(app.suggestedDirectory);
  const [templates, setTemplates] = useState<string[]>([]);
  const [wantsSample, setWantsSample] = useState(false);
  const sample = wantsSample && templates.length > 0;
  const create = useMutation({ mutationFn: createWorkspace, onSuccess: onClose });
  return (
    <Dialog
      title="New workspace"
      description="A folder of plain files, fit for git: pipelines, an inbox and a lake."
      onClose={onClose}
      onSubmit={() => create.mutate({ root: root.trim(), templates, sample })}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={create.isPending}>
            Create
          </Button>
        </>
      }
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
      {create.error && <ProblemView problem={failureOf(create.error)} announce />}
    </Dialog>
  );
}
