import { useState } from 'react';
import type { WrittenChart } from '../../../../electron/api/handlers/dashboard-edits.ts';
import { useApi } from '../../../api/client.ts';
import { setPreference, usePreferences } from '../../../api/preferences.ts';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import { FormDialog } from '../../../components/overlays/form-dialog.tsx';
import { toast } from '../../../components/overlays/toast.tsx';
import { editDashboard } from '../dashboard-dialogs.tsx';
import { useNewDashboard } from '../new-dashboard.tsx';

const NEW = '';

interface PinDialogProps {
  sql: string;
  chart: WrittenChart;
  suggestedTitle: string;
  onClose: () => void;
}

export function PinDialog({ sql, chart, suggestedTitle, onClose }: PinDialogProps) {
  const [title, setTitle] = useState(suggestedTitle);
  const [chosen, setChosen] = useState<string>();
  const check = useApi('dashboards/check-query', { sql }, { gcTime: 0 });
  const list = useApi('dashboards/list', {});
  const last = usePreferences().data?.lastDashboard;
  const fresh = useNewDashboard('Pinned charts');
  const dashboards = list.data?.filter((each) => !('problem' in each)) ?? [];
  const target = chosen ?? (dashboards.find(({ id }) => id === last) ?? dashboards[0])?.id ?? NEW;

  const pin = async () => {
    const size = chart.type === 'kpi' && { width: 3 };
    const tile = {
      title: title.trim() || suggestedTitle,
      ...size,
      sql: sql.trim().replace(/^.*\n[^]*/, '$&\n'),
      chart,
    };
    const id =
      target === NEW
        ? await fresh.create([tile])
        : await editDashboard(target, { type: 'add', tile }).then(() => target);
    toast(`Pinned to ${dashboards.find((each) => each.id === id)?.title ?? 'a new dashboard'}`);
    // The tile is safe by now, whether or not Dashboards opens on it.
    await setPreference('lastDashboard', id).catch(() => {});
  };

  return (
    <FormDialog
      title="Pin to dashboard"
      action="Pin"
      disabled={!check.isSuccess || list.isPending}
      onSubmit={pin}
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
          {target === NEW && list.data && fresh.fields}
        </>
      )}
    </FormDialog>
  );
}
