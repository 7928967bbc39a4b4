import type { WrittenChart } from '../../../../electron/api/handlers/dashboard-edits.ts';
import { useApi } from '../../../api/client.ts';
import { setPreference, usePreferences } from '../../../api/preferences.ts';
import { toast } from '../../../components/overlays/toast.tsx';
import { editDashboard } from '../dashboard-dialogs.tsx';
import { useNewDashboard } from '../new-dashboard.tsx';

export interface Pinnable {
  sql: string;
  chart: WrittenChart;
  title: string;
}

/** Where a chart can be pinned, and the function that pins it and returns the dashboard's id. */
export function usePin() {
  const list = useApi('dashboards/list', {});
  const last = usePreferences().data?.lastDashboard;
  const fresh = useNewDashboard('Pinned charts');
  const dashboards = list.data?.filter((each) => !('problem' in each)) ?? [];

  /** Without a dashboard, it makes one. */
  async function pin({ sql, chart, title }: Pinnable, dashboard: { id: string; title: string } | undefined) {
    const size = chart.type === 'kpi' && { width: 3 };
    const tile = { title, ...size, sql: sql.trim().replace(/^.*\n[^]*/, '$&\n'), chart };
    if (dashboard) await editDashboard(dashboard.id, { type: 'add', tile });
    const id = dashboard?.id ?? (await fresh.create([tile]));
    toast(`Pinned to ${dashboard?.title ?? 'a new dashboard'}`);
    // The tile is safe by now, whether or not Dashboards opens on it.
    await setPreference('lastDashboard', id).catch(() => {});
    return id;
  }

  const usual = dashboards.find(({ id }) => id === last) ?? dashboards[0];
  return { isReady: !list.isPending, dashboards, usual, newFields: fresh.fields, pin };
}
