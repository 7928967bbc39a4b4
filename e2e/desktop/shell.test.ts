import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { writeFiles } from '#support/temp';
import { listRuns } from '../../electron/engine/run/record/run-log.ts';
import { ENDLESS_CALL, smallWorkspace } from '../api/workspace.ts';
import { launchDesktop } from './launch.ts';
import { startDesktop } from './start.ts';

const PAGE = 'tarn://app/';
const isCommand = (name) => (event) => event.command === name;

it('confines the page', async () => {
  const { control, recorded, openPage, call, next } = await startDesktop({ workspace: smallWorkspace() });
  expect(recorded('sandbox')).toHaveLength(1);
  expect(recorded('spell-checker')).toEqual([false]);
  expect(recorded('window')[0].webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    webviewTag: false,
  });
  expect(Object.keys(openPage())).toEqual(['call', 'cancel', 'subscribe']);

  const { status, headers } = await control('fetch', PAGE);
  expect(status).toBe(200);
  expect(headers['content-security-policy'].split('; ')).toEqual(
    expect.arrayContaining(["default-src 'none'", "script-src 'self'", "worker-src 'self'"]),
  );
  for (const url of [`${PAGE}../../package.json`, 'tarn://other/index.html'])
    expect((await control('fetch', url)).status).toBe(404);

  expect(await control('navigate', `${PAGE}#/lake`, true)).toBe(true);
  expect(await control('navigate', PAGE, false)).toBe(false);
  for (const url of ['https://site.example/', 'file:///dropped.csv', 'tarn://app.example/']) {
    expect(await control('navigate', url, true)).toBe(false);
    expect(await control('openWindow', url)).toEqual({ action: 'deny' });
  }

  for (const how of ['checkPermission', 'requestPermission']) {
    const names = ['clipboard-read', 'clipboard-sanitized-write', 'media', 'geolocation', 'openExternal'];
    expect(await Promise.all(names.map((name) => control(how, name, PAGE)))).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
    expect(await control(how, 'clipboard-read', 'https://site.example/')).toBe(false);
  }

  const refused = { ok: false, error: { code: 'usage', message: expect.stringContaining('its own page') } };
  for (const frame of [null, { parent: {}, url: PAGE }, { parent: null, url: 'https://site.example/' }])
    expect(await control('invoke', 'tarn:call', ['1', 'app/state', {}], frame)).toEqual(refused);
  expect(await control('invoke', 'tarn:call', [1, ['app/state']])).toEqual(refused);

  // A page that crashes takes its queries with it, and can be reloaded.
  const pending = openPage().call('slow', ...ENDLESS_CALL);
  await control('crash');
  expect(await pending).toMatchObject({ error: { code: 'cancelled' } });
  expect((await next('message-box')).buttons[0]).toBe('Reload');
  await control('answer', { response: 0 });
  await next('reload');
  expect((await call('app/state')).shell).toBe('desktop');
});

it('offers the menu, recent workspaces, dialogs and the theme', async () => {
  const { control, next, recorded, call, event } = await startDesktop();
  expect(await next('menu')).not.toContain('Run Every Pipeline');
  const [first, second] = [smallWorkspace(), smallWorkspace()];
  for (const root of [first, second]) await call('workspace/open', { root });
  await vi.waitFor(() =>
    expect(recorded('menu').at(-1)).toEqual(expect.arrayContaining([first, 'Run Every Pipeline'])),
  );
  await control('clickMenu', first);
  expect(await event(isCommand('open-recent'))).toMatchObject({ root: first });

  for (const [answer, path] of [
    [{ canceled: false, filePaths: [first] }, first],
    [{ canceled: true, filePaths: [] }],
  ]) {
    const chosen = call('app/choose-folder', { title: 'Choose' });
    expect((await next('open-dialog')).properties).toContain('openDirectory');
    await control('answer', answer);
    expect(await chosen).toEqual({ path });
  }

  const filePath = join(first, 'chosen.txt');
  const saved = call('results/save-file', { name: 'note.txt', base64: btoa('kept') });
  expect((await next('save-dialog')).defaultPath).toBe('note.txt');
  await control('answer', { canceled: false, filePath });
  await saved;
  expect(readFileSync(filePath, 'utf8')).toBe('kept');

  await control('download', 'Wind 1/2.png', 'cancelled');
  expect(await next('download-dialog')).toMatchObject({
    defaultPath: 'Wind 1-2.png',
    filters: [{ extensions: ['png'] }],
  });
  await control('download', 'rows.csv', 'interrupted');
  expect((await next('message-box')).message).toBe('rows.csv could not be saved.');

  await call('app/reveal-workspace');
  expect(await next('reveal')).toBe(join(second, 'tarn.yml'));
  await call('preferences/set', { key: 'theme', value: 'dark' });
  expect(await control('theme')).toBe('dark');
});

it('reopens the last workspace where its window was', async () => {
  const workspace = smallWorkspace();
  const state = { bounds: { x: 40, y: 60, width: 1000, height: 700 }, maximized: true };
  const { control, quit, home } = await startDesktop({ workspace });
  await control('windowState', state);
  expect(await quit()).toBe(0);

  const again = await startDesktop({ home });
  expect(await again.control('windowState')).toMatchObject(state);
  expect((await again.call('app/state')).workspace.root).toBe(workspace);
});

it("hands a second launch's workspace to the first", async () => {
  const [early, named, current] = [smallWorkspace(), smallWorkspace(), smallWorkspace()];
  const { control, home, event, next, call } = await startDesktop({ workspace: tempDirectory() });
  expect((await next('error-box')).content).toContain('not a Tarn workspace');

  // Until the page listens, the app opens the workspace itself.
  await control('secondInstance', { workspace: early }, home);
  await event(({ type }) => type === 'workspace-changed');
  expect((await call('app/state')).workspace.root).toBe(early);

  const second = launchDesktop({ home, workspace: named, secondInstance: true });
  expect(await second.exited).toBe(0);
  expect(second.recorded('window')).toEqual([]);
  await control('windowState', { minimized: true, focused: false });
  await control('secondInstance', second.recorded('lock')[0], home);
  expect(await event(isCommand('open-recent'))).toMatchObject({ root: named });
  expect(await control('windowState')).toMatchObject({ minimized: false, focused: true });

  await control('secondInstance', {}, current);
  await event(({ root }) => root === current);
});

it('notifies a user who is elsewhere that a run failed', async () => {
  const workspace = smallWorkspace();
  writeFiles(workspace, { 'pipelines/bad/models/gold/broken.sql': "SELECT error('private data') AS x" });
  const { call, control, event, recorded } = await startDesktop({ workspace });
  async function run(pipeline) {
    const { id } = await call('runs/start', { pipeline });
    await event((heard) => heard.type === 'run-finished' && heard.run.id === id);
    return id;
  }
  await run('bad');
  await control('windowState', { focused: false });
  await run('quick');
  const id = await run('bad');
  await control('clickNotification');
  expect(recorded('notification')).toEqual([
    { title: 'The bad run failed', body: 'gold.broken could not be built.' },
  ]);
  expect(await event(isCommand('show-run'))).toMatchObject({ id });
});

it('asks before a quit ends a run or drops edits, and then stops cleanly', async () => {
  const workspace = smallWorkspace();
  const { call, control, next, exited } = await startDesktop({ workspace });
  async function answer(question, button) {
    const { message, buttons } = await next('message-box');
    expect(message).toContain(question);
    await control('answer', { response: buttons.findIndex((label) => label.startsWith(button)) });
  }
  await call('runs/start', { pipeline: 'endless' });
  await control('windowState', { unsaved: true });

  await control('close');
  await answer('run is in progress', 'Keep');
  await control('close');
  await answer('run is in progress', 'Cancel');
  await answer('not saved', 'Keep');
  expect(await call('runs/list')).toMatchObject([{ status: 'running' }]);

  await control('close');
  await answer('run is in progress', 'Cancel');
  await answer('not saved', 'Discard');
  expect(await exited).toBe(0);
  expect(await listRuns(workspace, 10)).toMatchObject([{ status: 'cancelled' }]);
});
