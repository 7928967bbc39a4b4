import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '..');

/** Runs a program, passing signals on to it, and resolves to its exit code. */
export function run(command, args, options = {}) {
  const child = spawn(command, args, { cwd: root, stdio: 'inherit', ...options });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  // Windows sends Ctrl+C to the child too, and there kill() would give it no time to tidy up.
  const forward = (signal) => process.platform !== 'win32' && child.kill(signal);
  for (const signal of signals) process.on(signal, forward);
  return new Promise((done) => {
    child.once('error', (error) => {
      console.error(`Could not run ${command}: ${error.message}`);
      done(1);
    });
    child.once('exit', (code, signal) => done(code ?? 128 + constants.signals[signal]));
  }).finally(() => signals.forEach((signal) => process.off(signal, forward)));
}

/** Runs a set-up step, and ends this script if it fails. Its output goes to stderr, leaving stdout to results. */
export async function step(title, command, args, options) {
  console.error(`${title}...`);
  const code = await run(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (code === 0) return;
  console.error(`${title} failed.`);
  process.exit(code);
}

/** The script behind a dependency's command. Running it with Node needs no shell on any system. */
export function binOf(packageName, command) {
  const folder = join(root, 'node_modules', packageName);
  return join(folder, readJson(join(folder, 'package.json')).bin[command]);
}

export function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}
