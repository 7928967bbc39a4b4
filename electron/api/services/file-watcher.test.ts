import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeFiles } from '#support/temp';
import { tempWorkspace } from '#support/workspace';
import { FileWatcher } from './file-watcher.ts';

test('files that are written, created or removed are reported, and data is not', async () => {
  const root = tempWorkspace({ 'queries/gone.sql': '', 'queries/same.sql': '' });
  const events = [];
  const watcher = new FileWatcher(root, (event) => events.push(event));
  onTestFinished(() => watcher.stop());
  await watcher.start();
  writeFiles(root, { 'tarn.yml': '', 'pipelines/new/models/gold/a.sql': '', 'inbox/new/a.csv': '' });
  rmSync(join(root, 'queries/gone.sql'));
  await expect
    .poll(() => events.flatMap(({ files }) => files).toSorted((a, b) => a.localeCompare(b)), {
      timeout: 10_000,
    })
    .toEqual(['pipelines/new/models/gold/a.sql', 'queries/gone.sql', 'tarn.yml']);
});
