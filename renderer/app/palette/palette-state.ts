import { create } from 'zustand';

export const usePaletteOpen = create(() => false);

export function openPalette(): void {
  usePaletteOpen.setState(true, true);
}

export function closePalette(): void {
  usePaletteOpen.setState(false, true);
}
