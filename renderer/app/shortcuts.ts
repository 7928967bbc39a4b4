import type { Shortcuts } from '../../electron/api/shell-commands.ts';

/** The type makes these the same as in the desktop menu. */
export const SHORTCUTS: Shortcuts = {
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
};

type Keystroke = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

const MAC_SYMBOLS: Record<string, string> = { Mod: '⌘', Shift: '⇧', Alt: '⌥', Enter: '↩' };

function onMac(): boolean {
  return navigator.userAgent.includes('Mac');
}

export function formatShortcut(shortcut: string, mac = onMac()): string {
  const keys = shortcut.split('+');
  return mac ? keys.map((key) => MAC_SYMBOLS[key] ?? key).join('') : shortcut.replace('Mod', 'Ctrl');
}

export function matchesShortcut(shortcut: string, stroke: Keystroke, mac = onMac()): boolean {
  const modifiers = shortcut.split('+');
  const key = modifiers.pop()?.toLowerCase();
  const [mod, other] = mac ? [stroke.metaKey, stroke.ctrlKey] : [stroke.ctrlKey, stroke.metaKey];
  return (
    !other &&
    mod === modifiers.includes('Mod') &&
    stroke.shiftKey === modifiers.includes('Shift') &&
    stroke.altKey === modifiers.includes('Alt') &&
    keyOf(stroke) === key
  );
}

/** Where a layout has no Latin letter or digit on a key (Cyrillic, or AZERTY's top row), its position counts. */
function keyOf({ key, code }: Keystroke): string {
  const position = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  return (position && !/^[a-z\d,]$/i.test(key) ? position : key).toLowerCase();
}
