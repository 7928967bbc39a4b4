/**
 * The commands that the desktop menu and the window share, with their shortcuts. The window can import only
 * types, so it keeps a copy which must have this exact type.
 */
export const SHORTCUTS = {
  palette: 'Mod+K',
  'run-all': 'Mod+Shift+B',
  'new-workspace': 'Mod+Shift+N',
  'open-workspace': 'Mod+O',
  'go-pipelines': 'Mod+1',
  'go-lake': 'Mod+2',
  'go-sql': 'Mod+3',
  'go-dashboards': 'Mod+4',
  'go-runs': 'Mod+5',
  'go-settings': 'Mod+,',
} as const;

export type Shortcuts = typeof SHORTCUTS;

/** What the desktop app asks of its window, which alone knows whether there is unsaved work. */
export type ShellCommand =
  | { command: keyof Shortcuts | 'open-sample' | 'close-workspace' | 'cancel-run' }
  | { command: 'open-recent'; root: string }
  | { command: 'show-run'; id: string };
