import { useEffect, useEffectEvent } from 'react';
import type { ShellCommand, Shortcuts } from '../../electron/api/shell-commands.ts';
import { call, useApiEvent } from '../api/client.ts';
import { toast, toastError } from '../components/overlays/toast.tsx';
import { runAll } from '../features/runs/run-actions.ts';
import {
  closeWorkspace,
  openSample,
  openWorkspace,
  reportSwitch,
} from '../features/workspace/enter-workspace.ts';
import { shownRoot } from '../features/workspace/sync-workspace.ts';
import { showWorkspaceDialog } from '../features/workspace/workspace-dialogs.tsx';
import { offeredCommands } from './commands.ts';
import { openPalette } from './palette/palette-state.ts';
import { navigate } from './route.ts';
import { matchesShortcut, SHORTCUTS } from './shortcuts.ts';

const NEED_NO_WORKSPACE = new Set(['new-workspace', 'open-workspace', 'open-recent', 'open-sample']);

/** The one place where the menu, the global shortcuts and the palette act. */
export function runShellCommand(request: ShellCommand): void {
  if (shownRoot() === undefined && !NEED_NO_WORKSPACE.has(request.command)) return;
  switch (request.command) {
    case 'palette':
      return openPalette();
    case 'run-all':
      return void runAll();
    case 'cancel-run':
      return void cancelRuns().catch((error: unknown) => toastError('The run could not be cancelled', error));
    case 'show-run':
      return navigate('runs', request.id);
    case 'new-workspace':
      return showWorkspaceDialog('create');
    case 'open-workspace':
      return showWorkspaceDialog('open');
    case 'open-recent':
      return reportSwitch(openWorkspace(request.root));
    case 'open-sample':
      return reportSwitch(openSample());
    case 'close-workspace':
      return reportSwitch(closeWorkspace());
    default:
      return navigate(request.command.slice('go-'.length));
  }
}

export function useShellCommands(): void {
  useApiEvent((event) => event.type === 'command' && runShellCommand(event));

  useKeys('capture', (event) => {
    const commands = Object.keys(SHORTCUTS) as (keyof Shortcuts)[];
    const command = commands.find((name) => matchesShortcut(SHORTCUTS[name], event));
    return command && (() => runShellCommand({ command }));
  });
  useKeys('bubble', (event) => {
    const command = offeredCommands().find(({ shortcut }) => shortcut && matchesShortcut(shortcut, event));
    return command && (() => command.run());
  });
}

/** `capture` comes before the editor, which would take Mod+K as the start of a chord. */
function useKeys(phase: 'capture' | 'bubble', actionFor: (event: KeyboardEvent) => (() => void) | undefined) {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    // Autofill sends key events that have no key.
    const action = event.key && !event.defaultPrevented && !event.isComposing && actionFor(event);
    if (!action) return;
    // This also keeps the desktop menu from acting on the same key.
    event.preventDefault();
    event.stopPropagation();
    // A dialog may hold half-typed input, which leaving its screen would lose.
    if (!event.repeat && !document.querySelector('[data-modal]')) action();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => onKey(event);
    addEventListener('keydown', listener, phase === 'capture');
    return () => removeEventListener('keydown', listener, phase === 'capture');
  }, [phase]);
}

async function cancelRuns(): Promise<void> {
  const running = (await call('runs/list', {})).filter(({ status }) => status === 'running');
  if (running.length === 0) toast('Nothing is running');
  await Promise.all(running.map(({ id }) => call('runs/cancel', { id })));
}
