import {
  ArrowLeft,
  ArrowRight,
  Code,
  Copy,
  Ellipsis,
  FileSpreadsheet,
  Image,
  Pencil,
  Table2,
  Trash2,
} from 'lucide-react';
import { useState } from 'react';
import type { Input, PlacedTile } from '../../../../electron/api/contract.ts';
import { Button } from '../../../components/controls/button.tsx';
import { FormDialog } from '../../../components/overlays/form-dialog.tsx';
import { Menu, MenuItem, MenuSeparator } from '../../../components/overlays/menu.tsx';
import { toastError } from '../../../components/overlays/toast.tsx';
import styles from '../dashboard.module.css';
import { editDashboard } from '../dashboard-dialogs.tsx';
import { draftOf, useDraft } from '../editor/drafts.ts';
import { saveCsv } from '../export/save-exports.ts';
import { TileDetails } from './tile-details.tsx';

interface TileMenuProps {
  tile: PlacedTile;
  input: Input<'dashboards/tile'>;
  isLast: boolean;
  savePng: () => Promise<void>;
}

export function TileMenu({ tile, input, isLast, savePng }: TileMenuProps) {
  const { id, index } = input;
  const [dialog, setDialog] = useState<'data' | 'sql' | 'remove'>();
  const [isSaving, setSaving] = useState(false);
  const [draft, setDraft] = useDraft(id);
  const close = () => setDialog(undefined);
  const target = { index, before: tile.written };
  // A change from here would pull the file from under unsaved YAML.
  const isLocked = draft?.type === 'yaml' && draft.unsaved !== undefined;
  const save = (format: string, work: () => Promise<void>) => {
    setSaving(true);
    work()
      .catch((error: unknown) => toastError(`The ${format} was not saved`, error))
      .finally(() => setSaving(false));
  };
  const edit = (change: Input<'dashboards/edit'>['edit']) =>
    void editDashboard(id, change).catch((error: unknown) =>
      toastError('The dashboard was not changed', error),
    );

  return (
    <>
      <Menu
        align="end"
        trigger={
          <Button
            className={styles.tileMenu}
            variant="ghost"
            size="sm"
            icon={Ellipsis}
            busy={isSaving}
            aria-label={`Actions for ${tile.title}`}
          />
        }
      >
        <MenuItem icon={Pencil} disabled={isLocked} onSelect={() => setDraft(draftOf(tile, index))}>
          Edit
        </MenuItem>
        <MenuItem icon={Table2} onSelect={() => setDialog('data')}>
          Show data
        </MenuItem>
        <MenuItem icon={Code} onSelect={() => setDialog('sql')}>
          Show SQL
        </MenuItem>
        <MenuSeparator />
        <MenuItem icon={Image} onSelect={() => save('PNG', savePng)}>
          Save as PNG
        </MenuItem>
        <MenuItem icon={FileSpreadsheet} onSelect={() => save('CSV', () => saveCsv(tile.title, input))}>
          Save as CSV
        </MenuItem>
        <MenuSeparator />
        <MenuItem
          icon={ArrowLeft}
          disabled={isLocked || index === 0}
          onSelect={() => edit({ type: 'move', ...target, step: -1 })}
        >
          Move earlier
        </MenuItem>
        <MenuItem
          icon={ArrowRight}
          disabled={isLocked || isLast}
          onSelect={() => edit({ type: 'move', ...target, step: 1 })}
        >
          Move later
        </MenuItem>
        {tile.filters.length === 0 && (
          <MenuItem
            icon={Copy}
            disabled={isLocked}
            onSelect={() => edit({ type: 'add', tile: { ...tile.written, title: `${tile.title} (copy)` } })}
          >
            Duplicate
          </MenuItem>
        )}
        <MenuItem icon={Trash2} disabled={isLocked} onSelect={() => setDialog('remove')}>
          Remove
        </MenuItem>
      </Menu>
      {(dialog === 'data' || dialog === 'sql') && (
        <TileDetails title={tile.title} input={input} tab={dialog} onClose={close} />
      )}
      {dialog === 'remove' && (
        <FormDialog
          title="Remove this tile?"
          description={`“${tile.title}” and its SQL are deleted from the dashboard’s file.`}
          action="Remove tile"
          danger
          onSubmit={() => editDashboard(id, { type: 'remove', ...target })}
          onClose={close}
        />
      )}
    </>
  );
}
