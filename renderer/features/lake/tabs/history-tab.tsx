import type { LakeTable } from '../../../api/types.ts';
import { href, navigate } from '../../../app/route.ts';
import { Button } from '../../../components/controls/button.tsx';
import { Badge } from '../../../components/display/badge.tsx';
import { Table, type TableColumn } from '../../../components/display/table.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { formatCount } from '../../../format/quantity.ts';
import { formatTime } from '../../../format/time.ts';
import text from '../../../styles/text.module.css';
import styles from '../lake.module.css';
import type { Commit, VersionPair } from '../lake-types.ts';
import { useHistory } from '../use-history.ts';

interface HistoryTabProps {
  table: LakeTable;
  onCompare: (pair: VersionPair) => void;
  onRestore: (version: number) => void;
}

export function HistoryTab({ table, onCompare, onRestore }: HistoryTabProps) {
  const { query, showOlder } = useHistory(table.name);
  const actions = ({ version }: Commit) => {
    const action = (label: string, name: string, disabled: boolean, run: () => void) => (
      <Button
        variant="ghost"
        size="sm"
        aria-label={`${name} version ${version}`}
        disabled={disabled}
        onClick={run}
      >
        {label}
      </Button>
    );
    return (
      <>
        {action('View', 'View', false, () => navigate('lake', table.name, 'rows', String(version)))}
        {action('Changes', 'Changes in', version === 0, () => onCompare({ from: version - 1, to: version }))}
        {!table.attached &&
          action('Restore…', 'Restore', version === table.version, () => onRestore(version))}
      </>
    );
  };
  const columns: TableColumn<Commit>[] = [
    {
      header: 'Version',
      width: 100,
      cell: ({ version }) => (
        <span className={text.inline}>
          {version}
          {version === table.version && <Badge tone="accent">latest</Badge>}
        </span>
      ),
    },
    { header: 'Time', width: 176, cell: ({ timestamp }) => formatTime(timestamp) },
    { header: 'Operation', cell: ({ operation }) => operation },
    { header: 'Written', numeric: true, cell: ({ rowsAdded }) => signed('+', rowsAdded) },
    { header: 'Removed', numeric: true, cell: ({ rowsRemoved }) => signed('−', rowsRemoved) },
    { header: 'Why', cell: cause },
    { header: 'Actions', numeric: true, width: 220, cell: actions },
  ];
  return (
    <QueryView query={query}>
      {(commits) => (
        <>
          <Table label="Versions" columns={columns} rows={commits} rowKey={({ version }) => version} />
          {showOlder && (
            <div className={styles.notice}>
              <Button busy={query.isPlaceholderData} onClick={showOlder}>
                Show older versions
              </Button>
            </div>
          )}
        </>
      )}
    </QueryView>
  );
}

function signed(sign: string, rows: number | undefined) {
  return rows ? sign + formatCount(rows) : <span className={text.muted}>{rows}</span>;
}

function cause({ runId, reason }: Commit) {
  if (!runId) return reason;
  return (
    <a className={text.link} href={href('runs', runId)} title={`Open the run ${runId}`}>
      {reason ?? runId}
    </a>
  );
}
