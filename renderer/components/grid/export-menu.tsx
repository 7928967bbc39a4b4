import { Download } from 'lucide-react';
import { create } from 'zustand';
import type { ExportFormat, View } from '../../../electron/api/handlers/results.ts';
import { call, useApiEvent } from '../../api/client.ts';
import { startDownload } from '../../api/save-file.ts';
import { formatCount } from '../../format/quantity.ts';
import { Button } from '../controls/button.tsx';
import { Progress } from '../feedback/progress.tsx';
import { Menu, MenuItem, MenuLabel } from '../overlays/menu.tsx';
import { toast, toastError } from '../overlays/toast.tsx';
import styles from './toolbar.module.css';

const FORMATS: { format: ExportFormat; title: string; detail: string }[] = [
  { format: 'csv', title: 'CSV', detail: 'Plain text, in UTF-8' },
  { format: 'parquet', title: 'Parquet', detail: 'Compact, with column types' },
  { format: 'xlsx', title: 'Excel', detail: 'An xlsx workbook' },
  { format: 'json', title: 'JSON', detail: 'An array of objects' },
];

interface Running {
  controller: AbortController;
  fraction: number;
}

/** By result. Kept outside the component, because an export goes on while the user looks at another tab. */
const useExports = create<Record<string, Running | undefined>>(() => ({}));

async function runExport(id: string, view: View, format: ExportFormat, name: string): Promise<void> {
  const controller = new AbortController();
  useExports.setState({ [id]: { controller, fraction: 0 } });
  try {
    const exported = await call('results/export', { id, view, format, name }, controller.signal);
    if (!exported) return;
    if (exported.url) startDownload(exported.url);
    toast(`Exported ${formatCount(exported.rowCount, 'row')}. ${exported.notice ?? ''}`.trim());
  } catch (error) {
    if (!controller.signal.aborted) toastError('Could not export', error);
  } finally {
    useExports.setState({ [id]: undefined });
  }
}

export function ExportMenu({ resultId, view, name }: { resultId: string; view: View; name: string }) {
  const running = useExports((all) => all[resultId]);
  useApiEvent((event) => {
    if (event.type !== 'export-progress' || event.result !== resultId) return;
    useExports.setState(({ [resultId]: now }) => ({
      [resultId]: now && { ...now, fraction: event.fraction },
    }));
  });

  if (running) {
    return (
      <div className={styles.exporting}>
        Exporting
        <Progress label="Export" value={Math.round(running.fraction * 100)} max={100} />
        <Button size="sm" onClick={() => running.controller.abort()}>
          Cancel
        </Button>
      </div>
    );
  }
  return (
    <Menu
      align="end"
      trigger={
        <Button variant="ghost" size="sm" icon={Download}>
          Export
        </Button>
      }
    >
      <MenuLabel>{view.filters.length > 0 ? 'Every row that matches' : 'Every row'}</MenuLabel>
      {FORMATS.map(({ format, title, detail }) => (
        <MenuItem key={format} detail={detail} onSelect={() => void runExport(resultId, view, format, name)}>
          {title}
        </MenuItem>
      ))}
    </Menu>
  );
}
