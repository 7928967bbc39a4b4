import { useState } from 'react';
import { call, refresh, useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { TimeAgo } from '../../components/display/time-ago.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { StatusIcon } from '../../components/feedback/status-icon.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { formatCount } from '../../format/quantity.ts';
import { formatDuration } from '../../format/time.ts';
import styles from './console-sidebar.module.css';
import type { TabStore } from './tab-store.ts';

const EXCERPT_LENGTH = 300;

export function HistoryList({ store, matches }: { store: TabStore; matches: (text: string) => boolean }) {
  const [isClearing, setClearing] = useState(false);
  return (
    <>
      <QueryView query={useApi('console/history', {})}>
        {(entries) => {
          const found = entries.filter(({ sql }) => matches(sql));
          if (found.length === 0) {
            return (
              <p className={styles.empty}>
                {entries.length > 0 ? 'Nothing matches.' : 'Queries that you run appear here.'}
              </p>
            );
          }
          return (
            <>
              <ul>
                {found.map(({ sql, at, ms, status, rows }) => (
                  <li key={sql} className={styles.row}>
                    <button type="button" className={styles.entry} onClick={() => store.open({ text: sql })}>
                      <code className={styles.excerpt}>{sql.slice(0, EXCERPT_LENGTH)}</code>
                      <span className={styles.facts}>
                        <StatusIcon status={status} />
                        <span className={styles.name}>
                          {rows === undefined
                            ? formatDuration(ms)
                            : `${formatCount(rows, 'row')}, ${formatDuration(ms)}`}
                        </span>
                        <TimeAgo time={at} />
                      </span>
                    </button>
                  </li>
                ))}
              </ul>
              <Button variant="ghost" size="sm" onClick={() => setClearing(true)}>
                Clear history…
              </Button>
            </>
          );
        }}
      </QueryView>
      {isClearing && (
        <FormDialog
          title="Clear the history?"
          description="Open tabs and saved queries stay."
          action="Clear history"
          danger
          onSubmit={() => call('console/clear-history', {}).then(() => refresh('console/history'))}
          onClose={() => setClearing(false)}
        />
      )}
    </>
  );
}
