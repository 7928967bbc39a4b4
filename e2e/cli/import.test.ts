import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tarn } from '../support/cli.ts';
import { tempWorkspace } from '../support/workspace.ts';

test('import takes its options as flags, and exits with 1 for a missing file after loading the rest', async () => {
  const root = tempWorkspace({ 'visits.csv': 'day,door\n02/01/2024,4\n' });
  const files = ['visits.csv', 'absent.csv'].map((name) => join(root, name));
  const flags = '--as bronze.visits --date-order mdy --skip-rows 0 --text-column door --json'.split(' ');
  const { code, stdout, stderr } = await tarn(root, ['import', ...files, ...flags]);
  expect(stderr).toContain('absent.csv: There is no such file.');
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    loaded: 1,
    rejected: 0,
    options: { date_order: 'mdy', skip_rows: 0, text_columns: ['door'] },
    columns: [{ type: 'DATE' }, { type: 'VARCHAR' }],
  });
});
