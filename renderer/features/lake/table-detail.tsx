import { History, Link, TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useApi } from '../../api/client.ts';
import type { LakeTable } from '../../api/types.ts';
import { useCommands } from '../../app/commands.ts';
import { navigate, redirect, useRoute } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { TimeAgo } from '../../components/display/time-ago.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { ApiGrid } from '../../components/grid/api-grid.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { Tabs } from '../../components/layout/tabs.tsx';
import { formatBytes, formatCount } from '../../format/quantity.ts';
import { formatTime } from '../../format/time.ts';
import { DetachButton } from './attach-buttons.tsx';
import styles from './lake.module.css';
import type { TableVersion, VersionPair } from './lake-types.ts';
import { RestoreDialog } from './restore-dialog.tsx';
import { TableActions } from './table-actions.tsx';
import { TableTitle } from './table-title.tsx';
import { CompareTab } from './tabs/compare-tab.tsx';
import { FilesTab } from './tabs/files-tab.tsx';
import { HistoryTab } from './tabs/history-tab.tsx';
import { LineageTab } from './tabs/lineage-tab.tsx';
import { ProfileTab } from './tabs/profile-tab.tsx';
import { RejectedTab } from './tabs/rejected-tab.tsx';
import { SchemaTab } from './tabs/schema-tab.tsx';
import { TestsTab } from './tabs/tests-tab.tsx';

const FORMAT_NAMES = { delta: 'Delta table', iceberg: 'Iceberg table', parquet: 'Parquet folder' };

export function TableDetail({ table, rejects }: { table: LakeTable; rejects?: LakeTable }) {
  const { name, attached } = table;
  const [, routeTab, routeVersion = ''] = useRoute().params;
  const past =
    /^\d+$/.test(routeVersion) && Number(routeVersion) !== table.version ? Number(routeVersion) : undefined;
  const viewed = useApi('lake/version', { table: name, version: past });
  const about = useApi('lake/about', { table: name });
  const [compared, setCompared] = useState<VersionPair>();
  const [restoring, setRestoring] = useState<number>();

  const showTab = (id: string) => redirect('lake', name, id, ...(past === undefined ? [] : [String(past)]));
  const compare = (pair: VersionPair) => {
    setCompared(pair);
    showTab('compare');
  };
  const ofVersion = (content: (version: TableVersion) => ReactNode) => (
    <QueryView query={viewed}>{content}</QueryView>
  );
  const hidden = attached
    ? ['tests', ...(attached.format === 'delta' ? [] : ['files', 'history', 'compare'])]
    : [];
  const tabs = [
    {
      id: 'rows',
      label: 'Rows',
      content: ofVersion(({ pin }) => (
        <ApiGrid method="lake/rows" input={pin} label={`Rows of ${name}`} fileName={name} />
      )),
    },
    { id: 'profile', label: 'Profile', content: ofVersion((version) => <ProfileTab version={version} />) },
    {
      id: 'schema',
      label: 'Schema',
      content: ofVersion((version) => <SchemaTab version={version} about={about.data} />),
    },
    { id: 'files', label: 'Files', content: ofVersion((version) => <FilesTab version={version} />) },
    {
      id: 'lineage',
      label: 'Lineage',
      content: (
        <QueryView query={about}>{({ lineage }) => <LineageTab table={name} links={lineage} />}</QueryView>
      ),
    },
    { id: 'tests', label: 'Tests', content: <TestsTab table={table} /> },
    ...(rejects
      ? [
          {
            id: 'rejected',
            label: 'Rejected',
            count: rejects.rows ?? undefined,
            content: <RejectedTab table={rejects.name} />,
          },
        ]
      : []),
    {
      id: 'history',
      label: 'History',
      content: <HistoryTab table={table} onCompare={compare} onRestore={setRestoring} />,
    },
    {
      id: 'compare',
      label: 'Compare',
      content: <CompareTab table={table} chosen={compared} onChoose={setCompared} onRestore={setRestoring} />,
    },
  ].filter(({ id }) => !hidden.includes(id));
  const tab = tabs.find(({ id }) => id === routeTab)?.id ?? 'rows';

  const shown = viewed.data;
  useCommands(
    tabs.map(({ id, label }) => ({ id: `lake-${id}`, title: `${name}: ${label}`, run: () => showTab(id) })),
  );

  return (
    <>
      <ScreenHeader
        title={<TableTitle name={name} />}
        description={
          shown && (
            <>
              {formatCount(shown.rows, 'row')} · {formatBytes(shown.bytes)} ·{' '}
              {!hidden.includes('history') && `version ${shown.pin.version} · `}
              <TimeAgo time={shown.committedAt} />
            </>
          )
        }
      >
        <TableActions name={name} sql={shown?.sql} step={about.data?.step} />
        {attached && <DetachButton table={name} />}
      </ScreenHeader>
      {attached && (
        <p className={styles.attached}>
          <Link aria-hidden />
          Read-only {FORMAT_NAMES[attached.format]} at {attached.location}
        </p>
      )}
      {table.stale && (
        <p className={styles.past}>
          <TriangleAlert aria-hidden />
          Stale: the SQL of its model has changed, and it keeps the rows that the earlier SQL built.
        </p>
      )}
      {past !== undefined && (
        <section className={styles.past} aria-label="Past version">
          <History aria-hidden />
          <span className={styles.grow}>
            Viewing version {past}
            {shown && `, from ${formatTime(shown.committedAt)}`}. The latest is {table.version}.
          </span>
          <Button size="sm" onClick={() => compare({ from: past, to: table.version })}>
            Compare with latest
          </Button>
          {!attached && (
            <Button size="sm" onClick={() => setRestoring(past)}>
              Restore…
            </Button>
          )}
          <Button size="sm" onClick={() => navigate('lake', name, tab)}>
            Back to latest
          </Button>
        </section>
      )}
      <Tabs label="Table" tabs={tabs} value={tab} onChange={showTab} />
      {restoring !== undefined && (
        <RestoreDialog table={name} version={restoring} onClose={() => setRestoring(undefined)} />
      )}
    </>
  );
}
