import type { MenuItemConstructorOptions as Item } from 'electron';
import { SHORTCUTS, type ShellCommand } from '../api/shell-commands.ts';

interface MenuState {
  platform: NodeJS.Platform;
  /** The open workspace. */
  root: string | undefined;
  recent: string[];
}

type PlainCommand = Exclude<ShellCommand['command'], 'open-recent' | 'show-run'>;

const SEPARATOR: Item = { type: 'separator' };

export function menuTemplate(
  { platform, root, recent }: MenuState,
  run: (command: ShellCommand) => void,
): Item[] {
  const mac = platform === 'darwin';
  const shortcuts: Partial<Record<PlainCommand, string>> = SHORTCUTS;
  const item = (label: string, command: PlainCommand, enabled = root !== undefined): Item => ({
    label,
    enabled,
    accelerator: shortcuts[command]?.replace('Mod', 'CmdOrCtrl'),
    click: () => run({ command }),
  });
  const menu = (label: string, submenu: Item[]): Item => ({ label: mac ? label : `&${label}`, submenu });
  const settings = item(mac ? 'Settings…' : 'Settings', 'go-settings');
  const others = recent.filter((path) => path !== root);

  const file = menu('File', [
    item('New Workspace…', 'new-workspace', true),
    item('Open Workspace…', 'open-workspace', true),
    {
      label: 'Open Recent',
      enabled: others.length > 0,
      submenu: others.map((path) => ({
        // A single ampersand would mark an access key, and vanish.
        label: path.replaceAll('&', '&&'),
        click: () => run({ command: 'open-recent', root: path }),
      })),
    },
    item('Open the Sample', 'open-sample', true),
    SEPARATOR,
    item('Close Workspace', 'close-workspace'),
    ...(mac ? [{ role: 'close' } as const] : [SEPARATOR, settings, SEPARATOR, { role: 'quit' } as const]),
  ]);
  const view = menu('View', [
    item('Command Palette…', 'palette'),
    SEPARATOR,
    item('Pipelines', 'go-pipelines'),
    item('Lake', 'go-lake'),
    item('SQL', 'go-sql'),
    item('Dashboards', 'go-dashboards'),
    item('Runs', 'go-runs'),
    SEPARATOR,
    ...roles('resetZoom', 'zoomIn', 'zoomOut'),
    SEPARATOR,
    ...roles('togglefullscreen', 'toggleDevTools'),
  ]);
  const runs = menu('Run', [item('Run Every Pipeline', 'run-all'), item('Cancel the Run', 'cancel-run')]);

  // Without the Edit menu's roles, a Mac has no copy and paste at all.
  const shared: Item[] = [file, { role: 'editMenu' }, view, runs];
  if (!mac) return [...shared, menu('Help', roles('about'))];
  const application = menu('Tarn', [
    { role: 'about' },
    SEPARATOR,
    settings,
    SEPARATOR,
    { role: 'services' },
    SEPARATOR,
    ...roles('hide', 'hideOthers', 'unhide'),
    SEPARATOR,
    { role: 'quit' },
  ]);
  return [application, ...shared, { role: 'windowMenu' }];
}

function roles(...names: Item['role'][]): Item[] {
  return names.map((role) => ({ role }));
}
