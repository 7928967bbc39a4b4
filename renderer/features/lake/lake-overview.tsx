import { SearchX } from 'lucide-react';
import type { LakeTable } from '../../api/types.ts';
import { href } from '../../app/route.ts';
import { Badge } from '../../components/display/badge.tsx';
import { LayerMark } from '../../components/display/layer-mark.tsx';
import { Table, type TableColumn } from '../../components/display/table.tsx';
import { TableLabel } from '../../components/display/table-label.tsx';
import { TimeAgo } from '../../components/display/time-ago.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { ScreenBody } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { groupBySchema, splitName } from '../../format/layer.ts';
import { formatBytes, formatCount } from '../../format/quantity.ts';
import text from '../../styles/text.module.css';
import { ImportButton } from '../import/import-button.tsx';
import { AttachButton } from './attach-buttons.tsx';
import styles from './lake.module.css';
import type { UnreadableTable } from './lake-types.ts';
import { MaintainButton } from './maintain-dialog.tsx';

const COLUMNS: TableColumn<LakeTable>[] = [
  {
    header: 'Table',
    cell: ({ name, stale }) => (
      <a className={`${text.inline} ${text.link}`} href={href('lake', name)}>
        <LayerMark schema={splitName(name).schema} />
        <TableLabel name={name} />
        {stale && <Badge tone="warning">stale</Badge>}
      </a>
    ),
  },
  {
    header: 'Rows',
    numeric: true,
    width: 120,
    cell: ({ rows }) => (rows === null ? <Badge>view</Badge> : formatCount(rows)),
  },
  { header: 'Columns', numeric: true, width: 100, cell: (table) => table.columns.length },
  {
    header: 'Size',
    numeric: true,
    width: 100,
    cell: ({ kind, bytes }) => kind === 'table' && formatBytes(bytes),
  },
  { header: 'Version', numeric: true, width: 100, cell: (table) => table.version },
  { header: 'Updated', numeric: true, width: 130, cell: (table) => <TimeAgo time={table.updatedAt} /> },
];

export function LakeOverview({ tables, unreadable }: { tables: LakeTable[]; unreadable: UnreadableTable[] }) {
  const bytes = tables.reduce((sum, table) => sum + table.bytes, 0);
  return (
    <>
      <ScreenHeader
        title="Lake"
        description={`${formatCount(tables.length, 'table')} · ${formatBytes(bytes)}`}
      >
        <AttachButton />
        <MaintainButton />
        <ImportButton />
      </ScreenHeader>
      {tables.length + unreadable.length === 0 ? (
        <EmptyState icon={SearchX} title="No table or column matches" />
      ) : (
        <ScreenBody>
          {unreadable.map(({ name, failure }) => (
            <div key={name} className={styles.notice}>
              <ProblemView tone="warning" problem={failure} />
            </div>
          ))}
          <Table
            label="Tables"
            columns={COLUMNS}
            rows={groupBySchema(tables).flatMap((group) => group.items)}
            rowKey={(table) => table.name}
          />
        </ScreenBody>
      )}
    </>
  );
}
