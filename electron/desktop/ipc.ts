import type { IpcMainEvent, IpcMainInvokeEvent, WebContents } from 'electron';
import type { App } from '../api/app.ts';
import { Dispatcher, failed } from '../api/dispatcher.ts';
import { TarnError } from '../engine/errors.ts';
import { CHANNELS } from './channels.ts';
import { isOwnUrl } from './scheme.ts';

export interface Page {
  dispatcher: Dispatcher;
  /** Whether the page has made a call. It subscribes to events before it does. */
  isListening(): boolean;
}

/** Connects one window to the API. Its calls are cancelled when its page reloads, crashes or closes. */
export function connectWindow(contents: WebContents, app: App): Page {
  const dispatcher = new Dispatcher(app);
  const isTrusted = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent) =>
    senderFrame !== null && senderFrame.parent === null && isOwnUrl(senderFrame.url);

  // Call ids belong to a page: after a reload, the same id may come while the old call is still stopping.
  let page = 0;
  let listening = false;
  const leavePage = () => {
    page++;
    listening = false;
    void dispatcher.cancelAll();
  };

  contents.ipc.handle(CHANNELS.call, (event, id: unknown, method: unknown, input: unknown) => {
    if (!isTrusted(event) || typeof id !== 'string' || typeof method !== 'string')
      return failed(new TarnError('usage', 'Tarn answers only well-formed calls from its own page.'));
    listening = true;
    return dispatcher.call(`${page}:${id}`, method, input);
  });
  contents.ipc.on(CHANNELS.cancel, (event, id: unknown) => {
    if (isTrusted(event) && typeof id === 'string') dispatcher.cancel(`${page}:${id}`);
  });
  const unsubscribe = dispatcher.subscribe((event) => {
    if (!contents.isDestroyed()) contents.send(CHANNELS.event, event);
  });

  contents.on('did-navigate', leavePage);
  contents.on('render-process-gone', leavePage);
  contents.once('destroyed', () => {
    unsubscribe();
    leavePage();
  });
  return { dispatcher, isListening: () => listening };
}
