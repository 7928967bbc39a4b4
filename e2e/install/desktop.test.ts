import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { extractAll } from '@electron/asar';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { projectRoot } from '#support/paths';
import { startDesktop } from '../desktop/start.ts';
import { execute, expectWorkingCopy, filesIn, forbidDownloads } from './journey.ts';

// electron-builder checks the whole configuration against its schema, then packs the app round an empty file
// in Electron's place. For macOS and Windows it edits the real program, so there the workflow has to do.
test.runIf(process.platform === 'linux')(
  'the desktop app is packed whole, with DuckDB outside the archive',
  async () => {
    const electron = tempDirectory({ electron: '' });
    const output = tempDirectory();
    const options = ['--linux', 'dir', `-c.electronDist=${electron}`, `-c.directories.output=${output}`];
    const env = { ...(await forbidDownloads()), NO_UPDATE_NOTIFIER: '1' };
    await execute(process.execPath, ['scripts/package.js', ...options], projectRoot, env);

    const resources = join(
      output,
      readdirSync(output).find((name) => name.endsWith('-unpacked')),
      'resources',
    );
    const app = tempDirectory();
    extractAll(join(resources, 'app.asar'), app);
    const packed = filesIn(app);

    const native = packed.filter((file) => /\.(node|so|dll|dylib)$/.test(file));
    const duckdb = `node_modules/@duckdb/node-bindings-linux-${process.arch}`;
    expect(native).toEqual(expect.arrayContaining([`${duckdb}/duckdb.node`, `${duckdb}/libduckdb.so`]));
    expect(filesIn(join(resources, 'app.asar.unpacked'))).toEqual(expect.arrayContaining(native));
    expect(readdirSync(app).sort()).toEqual([
      'LICENSE',
      'dist',
      'node_modules',
      'package.json',
      'pipelines',
      'resources',
    ]);
    expect(packed.filter((file) => /^node_modules\/(electron|react|vite)\//.test(file))).toEqual([]);

    await expectWorkingCopy(app);
    const desktop = await startDesktop({ appFolder: app });
    const { icon, webPreferences } = desktop.recorded('window')[0];
    expect(packed.map((file) => join(app, file))).toEqual(
      expect.arrayContaining([icon, webPreferences.preload]),
    );
  },
);
