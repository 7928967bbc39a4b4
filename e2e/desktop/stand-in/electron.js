// The part of Electron's main-process API that Tarn uses, written from electron.d.ts. It has no catch-all, so a
// call of anything else throws, and it refuses calls that Electron allows only before or after `ready`.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { ask, controls, prevented, record, scenario } from './link.js';
import { BrowserWindow, windows } from './window.js';

export { BrowserWindow };

let isReady = false;
// As in Electron, `ready` can come as soon as the main script's first turn has ended.
const ready = new Promise((resolve) => (controls.mainScriptRuns = resolve)).then(() => (isReady = true));

const onlyIf =
  (readiness) =>
  (work) =>
  (...args) => {
    assert.equal(
      isReady,
      readiness,
      `Electron allows this only ${readiness ? 'after' : 'before'} it is ready.`,
    );
    return work(...args);
  };
const [early, late] = [onlyIf(false), onlyIf(true)];

export const app = Object.assign(new EventEmitter(), {
  isPackaged: false,
  commandLine: {
    getSwitchValue: (name) =>
      process.argv.find((arg) => arg.startsWith(`--${name}=`))?.slice(name.length + 3) ?? '',
  },
  whenReady: () => ready,
  enableSandbox: early(() => record('sandbox')),
  setPath: early((name, path) => record(name, path)),
  setAppUserModelId: (id) => record('app-id', id),
  requestSingleInstanceLock(data) {
    record('lock', data);
    return !scenario.secondInstance;
  },
  releaseSingleInstanceLock: () => record('unlock'),
  quit() {
    const [window] = BrowserWindow.getAllWindows();
    if (window) window.close();
    else if (!prevented(app, 'will-quit')) app.exit(0);
  },
  exit: (code) => record('exit', code, () => process.exit(code)),
});
windows.on('all-closed', () => app.emit('window-all-closed'));
controls.secondInstance = (data, folder) => app.emit('second-instance', {}, [], folder, data);

export const protocol = { registerSchemesAsPrivileged: early((schemes) => record('schemes', schemes)) };

const defaultSession = Object.assign(new EventEmitter(), {
  protocol: {
    handle: late((_, handler) => {
      controls.fetch = async (url) => {
        const response = await handler({ url });
        const body = Buffer.from(await response.arrayBuffer());
        return { status: response.status, headers: Object.fromEntries(response.headers), body };
      };
    }),
  },
  setPermissionCheckHandler: (handler) => {
    controls.checkPermission = (name, requestingUrl) => handler(null, name, '', { requestingUrl });
  },
  setPermissionRequestHandler: (handler) => {
    controls.requestPermission = (name, requestingUrl) =>
      new Promise((resolve) => handler(null, name, resolve, { requestingUrl }));
  },
  setSpellCheckerEnabled: (on) => record('spell-checker', on),
});
export const session = { defaultSession };

controls.download = (name, outcome) => {
  const item = Object.assign(new EventEmitter(), {
    getFilename: () => name,
    setSaveDialogOptions: (options) => record('download-dialog', options),
  });
  defaultSession.emit('will-download', {}, item);
  item.emit('done', {}, outcome);
};

export const dialog = {
  showErrorBox: (title, content) => record('error-box', { title, content }),
  showMessageBox: (...args) => ask('message-box', args.at(-1)),
  showOpenDialog: (_, options) => ask('open-dialog', options),
  showSaveDialog: (_, options) => ask('save-dialog', options),
};

const displays = (scenario.displays ?? [{ x: 0, y: 0, width: 1920, height: 1080 }]).map((workArea) => ({
  workArea,
}));
export const screen = { getPrimaryDisplay: late(() => displays[0]), getAllDisplays: late(() => displays) };

export const shell = { showItemInFolder: (path) => record('reveal', path) };

export const nativeTheme = { themeSource: 'system' };
controls.theme = () => nativeTheme.themeSource;

const flatten = (items) => items.flatMap((item) => [item, ...flatten(item.submenu ?? [])]);
export const Menu = {
  buildFromTemplate: flatten,
  setApplicationMenu: late((items) => {
    record(
      'menu',
      items.filter(({ enabled }) => enabled !== false).map(({ label, role }) => label ?? role),
    );
    controls.clickMenu = (wanted) => items.find(({ label }) => label === wanted).click();
  }),
};

export class Notification extends EventEmitter {
  static isSupported = () => true;

  constructor(options) {
    super();
    this.show = () => record('notification', options);
    this.close = () => record('notification-closed');
    controls.clickNotification = () => this.emit('click');
  }
}

// Chromium tags what it encrypts: v11 under a keyring's key, v10 under Linux's fixed one.
const { keyring = 'working' } = scenario;
const scramble = (bytes) => bytes.map((byte) => byte ^ 0x5a);
const withKey = (work) =>
  late((input) =>
    keyring === 'locked' ? Promise.reject(new Error('No key.')) : Promise.resolve(work(input)),
  );
export const safeStorage = {
  isAsyncEncryptionAvailable: late(() => Promise.resolve(keyring !== 'locked')),
  encryptStringAsync: withKey((text) =>
    Buffer.concat([Buffer.from(keyring === 'absent' ? 'v10' : 'v11'), scramble(Buffer.from(text))]),
  ),
  decryptStringAsync: withKey((bytes) => ({
    result: scramble(bytes.subarray(3)).toString(),
    shouldReEncrypt: false,
  })),
};
