import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import type { Transport } from '../../electron/api/contract.ts';
import { projectRoot } from '../support/paths.ts';

export interface Scenario {
  /** Becomes `TARN_HOME` and the current folder. */
  home: string;
  workspace?: string;
  /** Holds the app's `package.json`, if the checkout does not. */
  appFolder?: string;
  /** Another process holds the single-instance lock. */
  secondInstance?: boolean;
  /** Work areas, the primary display first. */
  displays?: { x: number; y: number; width: number; height: number }[];
  keyring?: 'working' | 'absent' | 'locked';
  env?: Record<string, string>;
}

/** Runs the built main bundle in a process of its own, against the stand-in for Electron. */
export function launchDesktop(scenario: Scenario) {
  const { home, workspace, appFolder = projectRoot, env } = scenario;
  const { main } = JSON.parse(readFileSync(join(appFolder, 'package.json'), 'utf8'));
  const child = fork(join(appFolder, main), workspace ? [`--workspace=${workspace}`] : [], {
    cwd: home,
    env: { ...process.env, ...env, TARN_HOME: home, TARN_SCENARIO: JSON.stringify(scenario) },
    execArgv: ['--import', new URL('stand-in/register.js', import.meta.url).href],
    serialization: 'advanced',
  });
  const exited = once(child, 'close').then(([code]) => code);
  const channels = new EventEmitter();
  const replies = new EventEmitter().setMaxListeners(0);
  const records = [];
  const taken = new Map<string, number>();
  let lastId = 0;

  child.on('message', (received) => {
    if (received.channel) channels.emit(received.channel, { sender: 'the IPC object' }, received.message);
    else if (received.record) replies.emit('record', records.push(received));
    else replies.emit(String(received.id), received);
  });

  const orExit = (waiting) =>
    Promise.race([
      waiting,
      exited.then((code) =>
        Promise.reject(new Error(`Tarn exited with ${code}: ${JSON.stringify(recorded('error-box'))}`)),
      ),
    ]);

  /** Acts as the user or the page: see `controls` in the stand-in. */
  async function control(name: string, ...args) {
    const id = ++lastId;
    child.send({ id, control: name, args });
    const [{ value, error }] = await orExit(once(replies, String(id)));
    if (error) throw new Error(error);
    return value;
  }

  const recorded = (name: string) =>
    records.filter(({ record }) => record === name).map(({ detail }) => detail);

  /** Waits for the next thing of this kind that Tarn asks of Electron. */
  async function next(name: string) {
    const index = taken.get(name) ?? 0;
    taken.set(name, index + 1);
    while (recorded(name).length <= index) await orExit(once(replies, 'record'));
    return recorded(name)[index];
  }

  /** Runs the built preload script as a sandbox does: it can require nothing but `electron`. */
  function openPage(): Transport {
    const page = {};
    const electron = {
      contextBridge: { exposeInMainWorld: (name, api) => (page[name] = api) },
      ipcRenderer: {
        on: (channel, listener) => channels.on(channel, listener),
        invoke: (channel, ...args) => control('invoke', channel, args),
        send: (channel, ...args) => void control('send', channel, args),
      },
    };
    const require = (name) => {
      if (name !== 'electron') throw new Error(`A sandboxed preload script cannot require ${name}.`);
      return electron;
    };
    runInNewContext(readFileSync(recorded('window')[0].webPreferences.preload, 'utf8'), {
      require,
      queueMicrotask,
    });
    return page.tarn;
  }

  return {
    control,
    recorded,
    next,
    openPage,
    exited,
    /** Closes the window, and gives the exit code. */
    quit: () => {
      child.send({ control: 'close', args: [] });
      return exited;
    },
    async kill() {
      child.kill();
      await exited;
    },
  };
}
