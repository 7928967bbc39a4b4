import { ChevronDown, ChevronRight, Play } from 'lucide-react';
import { useState } from 'react';
import type { Output } from '../../../electron/api/contract.ts';
import { useApi } from '../../api/client.ts';
import { IconButton } from '../../components/controls/icon-button.tsx';
import { SchemaGroups } from '../../components/display/schema-groups.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { splitName } from '../../format/layer.ts';
import { formatCompact } from '../../format/quantity.ts';
import styles from './console-sidebar.module.css';
import { startQuery } from './query-runs.ts';
import type { TabStore } from './tab-store.ts';

interface SchemaListProps {
  store: TabStore;
  matches: (text: string) => boolean;
  onInsert: (text: string) => void;
}

export function SchemaList({ isSearching, ...props }: SchemaListProps & { isSearching: boolean }) {
  const { matches } = props;
  return (
    <QueryView query={useApi('console/schema', {})}>
      {(tables) => {
        const found = tables.filter(
          ({ name, columns }) => matches(name) || columns.some((column) => matches(column.name)),
        );
        if (found.length === 0) {
          return (
            <p className={styles.empty}>
              {tables.length > 0
                ? 'Nothing matches.'
                : 'The lake has no tables yet. Run a pipeline, or query a file by its path.'}
            </p>
          );
        }
        return (
          <SchemaGroups tables={found} isWanted={() => isSearching}>
            {(table) => <TableItem key={table.name} table={table} {...props} />}
          </SchemaGroups>
        );
      }}
    </QueryView>
  );
}

function TableItem({
  table,
  store,
  matches,
  onInsert,
}: SchemaListProps & { table: Output<'console/schema'>[number] }) {
  const [toggled, setToggled] = useState<boolean>();
  const isFoundByColumn = !matches(table.name);
  const isOpen = toggled ?? isFoundByColumn;
  const Chevron = isOpen ? ChevronDown : ChevronRight;
  const query = () => {
    const text = `SELECT *\nFROM ${table.sql}\nLIMIT 1000;\n`;
    void startQuery(store.open({ title: table.name, text }), { text, selection: { start: 0, end: 0 } });
  };
  return (
    <li>
      <div className={styles.row}>
        <button
          type="button"
          className={styles.item}
          title={table.name}
          aria-expanded={isOpen}
          onClick={() => setToggled(!isOpen)}
        >
          <Chevron aria-hidden />
          <span className={styles.name}>{splitName(table.name).table}</span>
          <span className={styles.meta}>{table.rows === null ? 'view' : formatCompact(table.rows)}</span>
        </button>
        <IconButton
          className={styles.action}
          size="sm"
          icon={Play}
          label={`Query ${table.name}`}
          onClick={query}
        />
      </div>
      {isOpen && (
        <ul className={styles.columns}>
          {table.columns
            .filter(({ name }) => !isFoundByColumn || matches(name))
            .map(({ name, type, sql }) => (
              <li key={name} className={styles.row}>
                <button
                  type="button"
                  className={styles.item}
                  title={`Insert ${name} (${type})`}
                  onClick={() => onInsert(sql)}
                >
                  <span className={styles.name}>{name}</span>
                  <span className={styles.meta}>{type.toLowerCase()}</span>
                </button>
              </li>
            ))}
        </ul>
      )}
    </li>
  );
}
