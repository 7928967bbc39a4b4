import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { Dialog, VisuallyHidden } from 'radix-ui';
import { useRef, useState } from 'react';
import dialog from '../../components/overlays/dialog.module.css';
import { formatShortcut } from '../shortcuts.ts';
import styles from './palette.module.css';
import { closePalette } from './palette-state.ts';
import { rank } from './rank.ts';
import { type Entry, useEntries } from './use-entries.ts';

const ENTRIES_PER_GROUP = 20;

export function Palette() {
  const [opener] = useState(() => document.activeElement);
  const chosen = useRef<Entry>(undefined);
  return (
    <Dialog.Root open onOpenChange={closePalette}>
      <Dialog.Portal>
        <Dialog.Overlay className={dialog.backdrop} />
        <Dialog.Content
          className={styles.palette}
          aria-describedby={undefined}
          data-modal
          onCloseAutoFocus={() => {
            // The focus goes back first, so that an action finds the editor's cursor, or can move it on.
            if (opener instanceof HTMLElement) opener.focus();
            chosen.current?.run();
          }}
        >
          <VisuallyHidden.Root asChild>
            <Dialog.Title>Command palette</Dialog.Title>
          </VisuallyHidden.Root>
          <Finder
            onChoose={(entry) => {
              chosen.current = entry;
              closePalette();
            }}
          />
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

function Finder({ onChoose }: { onChoose: (entry: Entry) => void }) {
  const [search, setSearch] = useState('');
  const [moved, setMoved] = useState<{ search: string; to: string }>();
  const { groups, loading } = useEntries();
  const found = rank(groups, search, ENTRIES_PER_GROUP);
  const values = found.flatMap(({ heading, entries }) => entries.map((entry) => valueOf(heading, entry)));
  // Until the user moves, Enter takes the best match, which may come from a list that has only just loaded.
  const selected = moved?.search === search && values.includes(moved.to) ? moved.to : (values[0] ?? '');
  const byUser = useRef(false);
  return (
    <Command
      label="Search"
      shouldFilter={false}
      vimBindings={false}
      loop
      value={selected}
      onValueChange={(to) => byUser.current && setMoved({ search, to })}
      onKeyDown={({ key }) => (byUser.current = /^(Arrow(Up|Down)|Home|End)$/.test(key))}
      onPointerMoveCapture={() => (byUser.current = true)}
    >
      <div className={styles.search}>
        <Search aria-hidden />
        <Command.Input
          placeholder="Search tables, models, dashboards, queries and actions"
          value={search}
          onValueChange={setSearch}
        />
      </div>
      <Command.List className={styles.list} label="Matches" hidden={found.length === 0}>
        {found.map(({ heading, entries, total }) => (
          <Command.Group
            key={heading}
            value={heading}
            heading={total > entries.length ? `${heading} (${entries.length} of ${total})` : heading}
          >
            {entries.map((entry) => (
              <Command.Item
                key={entry.id}
                className={styles.entry}
                value={valueOf(heading, entry)}
                onSelect={() => onChoose(entry)}
              >
                <entry.icon aria-hidden />
                <span className={styles.title}>{entry.title}</span>
                <span className={styles.detail}>{entry.detail}</span>
                {entry.shortcut && <kbd className={styles.keys}>{formatShortcut(entry.shortcut)}</kbd>}
              </Command.Item>
            ))}
          </Command.Group>
        ))}
      </Command.List>
      {found.length === 0 && (
        <p className={styles.empty} role="status">
          {loading ? 'Searching…' : `Nothing matches “${search.trim()}”.`}
        </p>
      )}
    </Command>
  );
}

function valueOf(heading: string, entry: Entry): string {
  return encodeURIComponent(`${heading}/${entry.id}`);
}
