import { Search } from 'lucide-react';
import { type RefObject, useState } from 'react';
import { Segmented } from '../../components/controls/segmented.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import type { EditorHandle } from '../../components/editor/code-editor.tsx';
import { Sidebar } from '../../components/layout/sidebar.tsx';
import styles from './console-sidebar.module.css';
import { HistoryList } from './history-list.tsx';
import { SavedList } from './saved-list.tsx';
import { SchemaList } from './schema-list.tsx';
import type { TabStore } from './tab-store.ts';

const LISTS = [
  { value: 'tables', label: 'Tables' },
  { value: 'saved', label: 'Saved' },
  { value: 'history', label: 'History' },
] as const;

const SEARCHES = {
  tables: 'Find a table or column',
  saved: 'Find a saved query',
  history: 'Find in the history',
};

export function ConsoleSidebar({
  store,
  editor,
}: {
  store: TabStore;
  editor: RefObject<EditorHandle | null>;
}) {
  const [list, setList] = useState<keyof typeof SEARCHES>('tables');
  const [search, setSearch] = useState('');
  const matches = (text: string) => text.toLowerCase().includes(search.trim().toLowerCase());
  const insert = (text: string) => {
    editor.current?.insert(text);
    editor.current?.focus();
  };
  const header = (
    <div className={styles.header}>
      <Segmented
        label="List"
        value={list}
        options={LISTS}
        onChange={(chosen) => {
          setList(chosen);
          setSearch('');
        }}
      />
      <TextField
        type="search"
        label={SEARCHES[list]}
        labelPlace="hidden"
        placeholder={SEARCHES[list]}
        icon={Search}
        value={search}
        onChange={setSearch}
      />
    </div>
  );
  return (
    <Sidebar label="Tables and queries" header={header}>
      {list === 'tables' && (
        <SchemaList store={store} matches={matches} isSearching={search.trim() !== ''} onInsert={insert} />
      )}
      {list === 'saved' && <SavedList store={store} matches={matches} />}
      {list === 'history' && <HistoryList store={store} matches={matches} />}
    </Sidebar>
  );
}
