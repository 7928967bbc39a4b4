import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test as base, expect, type Page } from '@playwright/test';
import { tarn } from '../support/cli.ts';
import { startServer } from '../support/server.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from '../support/temp.ts';

export { expect };
export { expectAccessible } from './accessibility.ts';

export interface LaunchOptions {
  /** `none` is a first launch; `sample` is a private copy of the sample workspace, already built. */
  workspace: 'none' | 'empty' | 'sample';
  /** With `empty`, a bundled pipeline that `tarn init` adds, without its sample. */
  template?: string;
  /** Written into the workspace before the server starts. */
  files?: Record<string, string>;
  /** Such as `#/lake`. */
  route?: string;
}

export interface Launched {
  /** The workspace's folder; with `none`, a path where nothing exists yet. */
  root: string;
  /** Stops the server under the page. From then on, failed requests do not fail the test. */
  stop: () => Promise<void>;
  /** Stops the server, starts another on a new port, and opens the page there. */
  restart: (route?: string) => Promise<void>;
}

type Launch = (options: LaunchOptions) => Promise<Launched>;

/** `launch` starts a server and opens `page` on it. A page error, or a request to anywhere else, fails the test. */
export const test = base.extend<{ launch: Launch }, { builtSample: () => Promise<string> }>({
  builtSample: [
    async ({ browserName }, provide) => {
      const folder = makeTempDirectory();
      let built: Promise<string> | undefined;
      await provide(() => (built ??= buildSample(join(folder, browserName))));
      removeDirectory(folder);
    },
    { scope: 'worker' },
  ],

  async launch({ page, builtSample }, provide) {
    const folder = makeTempDirectory();
    const root = join(folder, 'workspace');
    const faults: string[] = [];
    let server: Awaited<ReturnType<typeof startServer>> | undefined;
    let stopped = false;

    page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
    page.on('console', (message) => {
      const expected = stopped && message.text().startsWith('Failed to load resource');
      if (message.type() === 'error' && !expected)
        faults.push(`${message.text()} (${message.location().url})`);
    });
    page.context().on('request', (request) => {
      if (new URL(request.url()).origin !== (server && new URL(server.url).origin))
        faults.push(`Requested ${request.url()}`);
    });

    await provide(async ({ workspace, template, files = {}, route = '' }) => {
      if (workspace === 'sample')
        cpSync(await builtSample(), root, { recursive: true, preserveTimestamps: true });
      if (template)
        await tarn(folder, ['init', root, '--template', template, '--no-sample'], {
          TARN_HOME: join(folder, 'home'),
        });
      else if (workspace === 'empty') writeFiles(root, { 'tarn.yml': '' });
      writeFiles(root, files);
      const start = async (at: string) => {
        server = await startServer({
          home: join(folder, 'home'),
          workspace: workspace === 'none' ? undefined : root,
        });
        await page.goto(server.url + at);
      };
      await start(route);
      return {
        root,
        async restart(at = '') {
          stopped = true;
          await page.goto('about:blank');
          await server?.stop();
          stopped = false;
          await start(at);
        },
        async stop() {
          stopped = true;
          await server?.stop();
        },
      };
    });

    stopped = true;
    await server?.stop();
    removeDirectory(folder);
    expect(faults, 'page errors and requests to other origins').toEqual([]);
  },
});

export async function goTo(page: Page, screen: string) {
  await page.getByRole('navigation', { name: 'Screens' }).getByRole('link', { name: screen }).click();
}

async function buildSample(root: string) {
  for (const command of [['init', root, '--template', 'weather'], ['run']]) {
    const { code, stderr } = await tarn(root, command);
    if (code !== 0) throw new Error(`tarn ${command[0]} exited with ${code}:\n${stderr}`);
  }
  return root;
}
