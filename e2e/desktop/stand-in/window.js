import { EventEmitter } from 'node:events';
import { controls, prevented, record } from './link.js';

export const windows = new EventEmitter();
const open = new Set();

class WebContents extends EventEmitter {
  handlers = new Map();
  ipc = Object.assign(new EventEmitter(), {
    handle: (channel, handler) => this.handlers.set(channel, handler),
  });
  destroyed = false;

  isDestroyed = () => this.destroyed;
  setWindowOpenHandler = (handler) => (controls.openWindow = (url) => handler({ url }));
  send = (channel, message) => process.send({ channel, message });

  reload() {
    record('reload');
    this.emit('did-navigate');
  }
}

export class BrowserWindow extends EventEmitter {
  static getAllWindows = () => [...open];
  webContents = new WebContents();

  constructor(options) {
    super();
    const { x, y, width, height } = options;
    this.state = { bounds: { x, y, width, height }, maximized: false, fullScreen: false, focused: true };
    open.add(this);
    record('window', options);

    const contents = this.webContents;
    const sender = (frame) => ({
      senderFrame: frame === undefined ? { parent: null, url: this.url } : frame,
    });
    Object.assign(controls, {
      invoke: (channel, args, frame) => contents.handlers.get(channel)(sender(frame), ...args),
      send: (channel, args, frame) => contents.ipc.emit(channel, sender(frame), ...args),
      windowState: (change) => Object.assign(this.state, change),
      close: () => this.close(),
      navigate: (url, isMainFrame) => !prevented(contents, 'will-frame-navigate', { url, isMainFrame }),
      crash: () => contents.emit('render-process-gone', {}, { reason: 'oom' }),
    });
  }

  async loadURL(url) {
    this.url = url;
    await controls.fetch(url);
    this.webContents.emit('did-navigate');
    this.emit('ready-to-show');
  }

  /** In Electron's order: the window's `close`, the page's `beforeunload`, and only then the end. */
  close() {
    if (prevented(this, 'close')) return;
    if (this.state.unsaved && !prevented(this.webContents, 'will-prevent-unload')) return;
    this.webContents.destroyed = true;
    this.webContents.emit('destroyed');
    open.delete(this);
    windows.emit('all-closed');
  }

  /** Electron throws when a closed window is used. */
  get live() {
    if (this.isDestroyed()) throw new TypeError('Object has been destroyed');
    return this.state;
  }

  isDestroyed = () => this.webContents.destroyed;
  getNormalBounds = () => this.live.bounds;
  isMaximized = () => this.live.maximized;
  isFullScreen = () => this.live.fullScreen;
  isMinimized = () => Boolean(this.live.minimized);
  isFocused = () => this.live.focused;
  maximize = () => (this.live.maximized = true);
  setFullScreen = (on) => (this.live.fullScreen = on);
  restore = () => (this.live.minimized = false);
  focus = () => (this.live.focused = true);
  show = () => record('shown');
}
