import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { tarn, tarnJson } from '#support/cli';
import { tempDirectory } from '#support/fixtures';
import { projectRoot } from '#support/paths';
import { endpointOf, startServer } from '#support/server';
import { createHttpTransport } from '../../renderer/api/http-transport.ts';
import { clientOf } from './conformance.ts';
import { smallWorkspace } from './workspace.ts';

// Windows has neither these signals nor scripts that run by their first line.
const onWindows = process.platform === 'win32';

async function start(options = {}) {
  const server = await startServer({ home: tempDirectory(), ...options });
  onTestFinished(() => server.stop());
  return { ...server, ...clientOf(createHttpTransport(endpointOf(server.url))) };
}

describe('tarn serve', () => {
  it('prints its address, and says so when its port is taken or wrong', async () => {
    const workspace = smallWorkspace();
    const { url } = await start({ workspace });
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=\w{32,}$/);
    expect(await (await fetch(url)).text()).toContain('<title>Tarn</title>');

    const { port } = new URL(url);
    const serve = (folder, value) => tarn(folder, ['serve', '--port', value], { TARN_HOME: tempDirectory() });
    const outcomes = await Promise.all([
      serve(workspace, port),
      serve(workspace, '65536'),
      serve(tempDirectory(), '0'),
    ]);
    expect(outcomes).toEqual([
      { code: 1, stdout: '', stderr: expect.stringContaining(`Port ${port} is in use`) },
      { code: 2, stdout: '', stderr: expect.stringContaining('0 to 65535') },
      { code: 1, stdout: '', stderr: expect.stringContaining('not a Tarn workspace') },
    ]);
  });

  it.skipIf(onWindows).each(['SIGINT', 'SIGTERM'])(
    'cancels its run and exits cleanly on %s',
    async (signal) => {
      const workspace = smallWorkspace();
      const { call, stop } = await start({ workspace });
      await call('runs/start', { pipeline: 'endless' });
      expect(await stop(signal)).toBe(0);
      expect(await tarnJson(workspace, ['runs', '--json'])).toMatchObject([{ status: 'cancelled' }]);
    },
  );

  it('opens the current folder, and the last one used when started elsewhere', async () => {
    const [home, workspace] = [tempDirectory(), smallWorkspace()];
    for (const cwd of [workspace, home]) {
      const { call, stop } = await start({ home, cwd });
      expect((await call('app/state')).workspace.root).toBe(workspace);
      await stop();
    }
  });

  it('starts with no workspace despite damaged settings, and keeps the sample in TARN_HOME', async () => {
    const home = tempDirectory({ 'settings.json': '{"recent": [' });
    const { call } = await start({ home });
    expect(await call('app/state')).toMatchObject({ shell: 'browser', workspace: null, recent: [] });
    expect(readFileSync(join(home, 'settings.json.damaged'), 'utf8')).toBe('{"recent": [');

    await Promise.all([call('workspace/open-sample'), call('workspace/open-sample')]);
    const { workspace } = await call('app/state');
    expect(workspace.root).toBe(join(home, 'workspaces', 'sample'));
    expect(workspace.samplePipelines).not.toEqual([]);
    await call('workspace/clear-sample');
    expect((await call('app/state')).workspace.samplePipelines).toEqual([]);
  });
});

describe.runIf(process.platform === 'linux')('tarn open', () => {
  /** A stand-in for Electron or a browser, which notes its arguments. */
  function program(exitCode) {
    const folder = tempDirectory({
      electron: `#!/bin/sh\nprintf '%s\\n' "$@" > "$0.args"\nexit ${exitCode}\n`,
    });
    const path = join(folder, 'electron');
    chmodSync(path, 0o755);
    const args = () =>
      existsSync(`${path}.args`) ? readFileSync(`${path}.args`, 'utf8').trim().split('\n') : [];
    return { folder, path, args };
  }

  it('says why it needs a browser, and prints the address when it has none', async () => {
    const env = {
      DISPLAY: '',
      WAYLAND_DISPLAY: '',
      BROWSER: '',
      ELECTRON_OVERRIDE_DIST_PATH: tempDirectory(),
    };
    const { call, stop, stderr } = await start({ command: ['open'], env });
    expect((await call('app/state')).shell).toBe('browser');
    await stop();
    expect(stderr()).toMatch(/no display.*npx install-electron.*No browser could be started/s);
  });

  it('starts Electron where it has a display and the binary', async () => {
    const [electron, workspace] = [program(0), smallWorkspace()];
    const env = { DISPLAY: 'any', ELECTRON_OVERRIDE_DIST_PATH: electron.folder, TARN_HOME: tempDirectory() };
    expect(await tarn(workspace, ['open'], env)).toEqual({ code: 0, stdout: '', stderr: '' });
    expect(electron.args()).toEqual([projectRoot, `--workspace=${workspace}`]);
  });

  it('turns to the browser when Electron cannot start', async () => {
    const browser = program(0);
    const env = { DISPLAY: 'any', ELECTRON_OVERRIDE_DIST_PATH: program(7).folder, BROWSER: browser.path };
    const { url, stderr } = await start({ command: ['open'], env });
    await vi.waitFor(() => expect(browser.args()).toEqual([url]), { timeout: 20_000 });
    expect(stderr()).toContain('exit code 7');
  });
});
