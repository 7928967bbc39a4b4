import { create } from 'zustand';
import type { AppState } from '../../api/types.ts';
import { CreateDialog } from './create-dialog.tsx';
import { LeaveDialog } from './leave-dialog.tsx';
import { OpenDialog } from './open-dialog.tsx';

const useShown = create<'create' | 'open' | null>(() => null);

export function showWorkspaceDialog(dialog: 'create' | 'open' | null): void {
  useShown.setState(dialog, true);
}

/** Rendered once, above every screen, because the menu and the palette open these too. */
export function WorkspaceDialogs({ app }: { app: AppState }) {
  const shown = useShown();
  const close = () => showWorkspaceDialog(null);
  return (
    <>
      {shown === 'create' && <CreateDialog app={app} onClose={close} />}
      {shown === 'open' && <OpenDialog onClose={close} />}
      <LeaveDialog />
    </>
  );
}
