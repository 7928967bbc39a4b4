import { expect, onTestFinished, test } from 'vitest';
import { writeFiles } from '#support/temp';
import { tempWorkspace } from '#support/workspace';
import { openLakehouse } from '../../workspace/lakehouse.ts';
import { withDashboardSession } from './session.ts';

test('a query that follows another at once has the limits that tarn.yml has by then', async () => {
  const root = tempWorkspace({});
  const lakehouse = await openLakehouse(root);
  onTestFinished(() => lakehouse.close());
  for (const threads of [1, 3, 1]) {
    writeFiles(root, { 'tarn.yml': `version: 1\nlimits:\n  threads: ${threads}\n` });
    const rows = await withDashboardSession(lakehouse, (session) =>
      session.rows("SELECT current_setting('threads')::INTEGER AS threads"),
    );
    expect(rows).toEqual([{ threads }]);
  }
});
