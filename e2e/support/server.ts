import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { cliPath } from './cli.ts';

interface ServerOptions {
  workspace?: string;
  /** Becomes `TARN_HOME`, and the current folder unless `cwd` is given. */
  home: string;
  cwd?: string;
  /** Another copy's `tarn.cjs`. */
  program?: string;
  command?: string[];
  env?: Record<string, string>;
}

/** Starts the built `tarn serve` on a free port. `url` includes the token; `stop` gives the exit code. */
export async function startServer(options: ServerOptions) {
  const { workspace, home, cwd = home, program = cliPath, command = ['serve', '--port', '0'], env } = options;
  mkdirSync(home, { recursive: true });
  const child = spawn(process.execPath, [program, ...command, ...(workspace ? ['-w', workspace] : [])], {
    cwd,
    env: { ...process.env, TARN_HOME: home, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stderr = '';
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const closed = once(child, 'close');

  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).once('line', resolve);
    closed.then(([code]) => reject(new Error(`tarn exited with ${code}:\n${stderr}`)), reject);
  });
  return {
    url,
    stderr: () => stderr,
    stop: async (signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> => {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}

export function endpointOf(url: string) {
  const { origin, searchParams } = new URL(url);
  return { origin, token: searchParams.get('token') ?? '' };
}
