import type { ReactNode } from 'react';
import { create } from 'zustand';

/** Menus, panels and the palette all open the screen's one dialog, which outlives whatever opened it. */
export const useShownDialog = create<{ dialog?: ReactNode }>(() => ({}));

export function showDialog(dialog: ReactNode): void {
  useShownDialog.setState({ dialog });
}

export function closeDialog(): void {
  showDialog(undefined);
}
