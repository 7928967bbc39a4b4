import { useState } from 'react';
import { useApi } from '../../../api/client.ts';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import { FormDialog } from '../../../components/overlays/form-dialog.tsx';
import { type Pinnable, usePin } from './use-pin.ts';

const NEW = '';

interface PinDialogProps {
  tile: Pinnable;
  onPinned: (dashboard: string) => void;
  onClose: () => void;
}

export function PinDialog({ tile, onPinned, onClose }: PinDialogProps) {
  const [title, setTitle] = useState(tile.title);
  const [chosen, setChosen] = useState<string>();
  const check = useApi('dashboards/check-query', { sql: tile.sql }, { gcTime: 0 });
  const { isReady, dashboards, usual, newFields, pin } = usePin();
  const target = chosen ?? usual?.id ?? NEW;
  const submit = () =>
    pin(
      { ...tile, title: title.trim() || tile.title },
      dashboards.find(({ id }) => id === target),
    ).then(onPinned);

  return (
    <FormDialog
      title="Pin to dashboard"
      action="Pin"
      disabled={!check.isSuccess || !isReady}
      onSubmit={submit}
      onClose={onClose}
    >
      {check.error ? (
        <>
          <p>A dashboard runs its queries again each time that it opens, and it could not run this one.</p>
          <ProblemView problem={check.error.failure} tone="warning" announce />
        </>
      ) : (
        <>
          <TextField label="Tile title" value={title} onChange={setTitle} />
          <Select
            label="Dashboard"
            value={target}
            options={[
              ...dashboards.map((each) => ({ value: each.id, label: `${each.pipeline} / ${each.title}` })),
              { value: NEW, label: 'New dashboard' },
            ]}
            onChange={setChosen}
          />
          {target === NEW && isReady && newFields}
        </>
      )}
    </FormDialog>
  );
}
