import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from '../paths.ts';

const run = promisify(execFile);
const windows = process.platform === 'win32';
const READY = 'tarn-ready';

/**
 * A virtual environment under `.cache/` with exactly these pinned requirements, made on first use.
 * Callers that ask at the same moment each build one, so none waits on a lock or sees half an install.
 */
export async function pythonPeer(name: string, requirements: string[]) {
  const digest = createHash('sha256').update(requirements.join('\n')).digest('hex').slice(0, 8);
  const parent = join(projectRoot, '.cache', 'python', `${name}-${digest}`);
  mkdirSync(parent, { recursive: true });
  const ready = readdirSync(parent)
    .map((folder) => join(parent, folder))
    .find((folder) => existsSync(join(folder, READY)) && existsSync(program(folder, 'python')));
  const home = ready ?? (await install(parent, requirements));
  return {
    /** The path of `python`, or of a command that a requirement installed. */
    program: (command: string) => program(home, command),
    /** Runs a script that reads JSON on stdin and prints JSON. */
    async call(script: string, input: unknown, env: Record<string, string> = {}) {
      const options = { env: { ...process.env, PYTHONUTF8: '1', ...env }, maxBuffer: 1 << 30 };
      const running = run(program(home, 'python'), [script], options);
      running.child.stdin?.end(JSON.stringify(input));
      return JSON.parse((await running).stdout);
    },
  };
}

function program(home: string, command: string) {
  return windows ? join(home, 'Scripts', `${command}.exe`) : join(home, 'bin', command);
}

async function install(parent: string, requirements: string[]) {
  const home = mkdtempSync(join(parent, 'venv-'));
  const python = process.env.PYTHON ?? (windows ? 'python' : 'python3');
  try {
    await run(python, ['-m', 'venv', home]);
    await run(program(home, 'python'), [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--disable-pip-version-check',
      ...requirements,
    ]);
  } catch (cause) {
    rmSync(home, { recursive: true, force: true });
    throw new Error(
      `Could not install ${requirements.join(', ')} with ${python}. Set PYTHON to use another.`,
      { cause },
    );
  }
  writeFileSync(join(home, READY), requirements.join('\n'));
  return home;
}
