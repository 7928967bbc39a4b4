import { Search } from 'lucide-react';
import { formatShortcut, SHORTCUTS } from '../shortcuts.ts';
import { Palette } from './palette.tsx';
import styles from './palette.module.css';
import { openPalette, usePaletteOpen } from './palette-state.ts';

export function PaletteButton() {
  const open = usePaletteOpen();
  return (
    <>
      <button
        type="button"
        className={styles.button}
        aria-haspopup="dialog"
        title={`Command palette (${formatShortcut(SHORTCUTS.palette)})`}
        onClick={openPalette}
      >
        <Search aria-hidden />
        Search
        <kbd className={styles.keys}>{formatShortcut(SHORTCUTS.palette)}</kbd>
      </button>
      {open && <Palette />}
    </>
  );
}
