import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { messageOf } from '../../engine/errors.ts';
import { packageRoot } from '../../engine/package-root.ts';
import { workspaceOption } from '../context.ts';
import { findElectron, findElectronPackage, hasDisplay } from '../find-electron.ts';
import { onStopSignal } from '../stop-signal.ts';
import { serve } from './serve.ts';

// An Electron that fails this soon could not start: its sandbox refuses root, for example.
const STARTUP_MS = 5000;

export function register(program: Command): void {
  program
    .command('open')
    .description('open the workbench: the desktop app if it can run here, otherwise a browser')
    .action(async (_: unknown, command: Command) => {
      const workspace = workspaceOption(command);
      const obstacle = await tryDesktop(workspace);
      if (!obstacle) return;
      console.error(`Using a browser instead of the desktop app, because ${obstacle}`);
      await serve(workspace, 0, openBrowser);
    });
}

/** Runs the desktop app until it is closed, or returns the reason why it cannot run. */
async function tryDesktop(workspace: string | undefined): Promise<string | undefined> {
  const binary = findElectron();
  const obstacles = [!hasDisplay() && 'there is no display', !binary && whyNoElectron()].filter(Boolean);
  if (!binary || obstacles.length > 0) return `${obstacles.join(' and ')}.`;

  if (workspace !== undefined) {
    // A wrong -w is reported here, in the terminal where it was typed.
    const { loadSettings } = await import('../../engine/workspace/settings.ts');
    await loadSettings(resolve(workspace));
  }
  return runElectron(binary, workspace === undefined ? [] : [`--workspace=${resolve(workspace)}`]);
}

function whyNoElectron(): string {
  // Without the package, npx would look for that command in the registry, where it is not Electron's.
  if (!findElectronPackage()) return 'this copy of Tarn comes without Electron (the installers include it)';
  return `Electron is not installed (run "npx install-electron" in ${packageRoot()}, with Node 22 or later)`;
}

async function runElectron(binary: string, args: string[]): Promise<string | undefined> {
  const began = performance.now();
  // Editors built on Electron set this variable in their terminals, and it would make the binary plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(binary, [packageRoot(), ...args], { env, stdio: 'inherit' });
  const forgetSignals = onStopSignal(() => child.kill());
  try {
    await once(child, 'exit');
  } catch (error) {
    return `Electron could not be started (${messageOf(error)}).`;
  } finally {
    forgetSignals();
  }
  if (child.exitCode === 0 || child.killed) return undefined;
  if (performance.now() - began < STARTUP_MS) {
    return `Electron stopped as it started (${child.signalCode ?? `exit code ${child.exitCode}`}).`;
  }
  process.exitCode = 1;
  return undefined;
}

function openBrowser(url: string): void {
  const giveUp = () => console.error('No browser could be started. Open the address above in one.');
  const [command, ...args] = browserCommand();
  if (!command) return giveUp();
  spawn(command, [...args, url], { stdio: 'ignore', detached: true })
    .once('error', giveUp)
    .once('exit', (code) => code && giveUp())
    .unref();
}

function browserCommand(): string[] {
  const { BROWSER } = process.env;
  if (BROWSER) return BROWSER === 'none' ? [] : [BROWSER];
  if (!hasDisplay()) return [];
  if (process.platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler'];
  return [process.platform === 'darwin' ? 'open' : 'xdg-open'];
}
