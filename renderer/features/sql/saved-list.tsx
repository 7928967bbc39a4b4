import { Ellipsis, FileCode, Pencil, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { call, useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { Menu, MenuItem } from '../../components/overlays/menu.tsx';
import { toastError } from '../../components/overlays/toast.tsx';
import styles from './console-sidebar.module.css';
import { NameDialog } from './name-dialog.tsx';
import { openQuery, QUERIES_FOLDER, queryName, renameQuery } from './saved-queries.ts';
import type { TabStore } from './tab-store.ts';

export function SavedList({ store, matches }: { store: TabStore; matches: (text: string) => boolean }) {
  const [dialog, setDialog] = useState<{ kind: 'rename' | 'delete'; file: string }>();
  const close = () => setDialog(undefined);
  const open = (file: string) =>
    void openQuery(store, file).catch((error: unknown) => toastError('Could not open the query', error));
  return (
    <>
      <QueryView query={useApi('files/list', { folder: QUERIES_FOLDER })}>
        {(files) => {
          const queries = files.filter((file) => /\.sql$/i.test(file));
          const found = queries.filter((file) => matches(queryName(file)));
          if (found.length === 0) {
            return (
              <p className={styles.empty}>
                {queries.length > 0
                  ? 'Nothing matches.'
                  : 'No saved queries yet. Save writes a tab to the queries folder.'}
              </p>
            );
          }
          return (
            <ul>
              {found.map((file) => (
                <li key={file} className={styles.row}>
                  <button type="button" className={styles.item} title={file} onClick={() => open(file)}>
                    <FileCode aria-hidden />
                    <span className={styles.name}>{queryName(file)}</span>
                  </button>
                  <Menu
                    trigger={
                      <Button
                        className={styles.action}
                        variant="ghost"
                        size="sm"
                        icon={Ellipsis}
                        aria-label={`Actions for ${queryName(file)}`}
                      />
                    }
                  >
                    <MenuItem icon={Pencil} onSelect={() => setDialog({ kind: 'rename', file })}>
                      Rename…
                    </MenuItem>
                    <MenuItem icon={Trash2} onSelect={() => setDialog({ kind: 'delete', file })}>
                      Delete…
                    </MenuItem>
                  </Menu>
                </li>
              ))}
            </ul>
          );
        }}
      </QueryView>
      {dialog?.kind === 'rename' && (
        <NameDialog
          title="Rename query"
          action="Rename"
          initial={queryName(dialog.file)}
          onName={(name) => renameQuery(store, dialog.file, name)}
          onClose={close}
        />
      )}
      {dialog?.kind === 'delete' && (
        <FormDialog
          title={`Delete ${queryName(dialog.file)}?`}
          description={`This deletes ${dialog.file}. A tab that has it open keeps its text.`}
          action="Delete query"
          danger
          onSubmit={() => call('files/delete', { file: dialog.file })}
          onClose={close}
        />
      )}
    </>
  );
}
