import { dropReport, liquidity } from '../pipelines/bank-risk/reports.ts';
import { expect, expectAccessible, test } from './fixtures.ts';

test('a workbook that lands in the inbox updates the dashboard with no click', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'empty', template: 'bank-risk', route: '#/dashboards' });
  const matrix = page.getByRole('figure', { name: 'Where does each bank stand?' });
  const scotiabank = matrix.getByRole('row', { name: 'Scotiabank' });
  await expect(page.getByText('Not built yet').first()).toBeVisible();

  await dropReport(root, 'B-2340-jn2026.XLS', liquidity('2026-06', [['Scotiabank Perú', 30, 100, 50, 100]]));
  await expect(scotiabank).toContainText(/30\.00.*50\.00/, { timeout: 60_000 });

  await dropReport(root, 'B-2340-jn2026.XLS', liquidity('2026-06', [['Scotiabank Perú', 7, 100, 22, 100]]));
  await expect(scotiabank).toContainText(/7\.00.*22\.00/);
  await expect(scotiabank.getByRole('img', { name: 'bad' })).toBeVisible();
  await expect(scotiabank.getByRole('img', { name: 'warning' })).toBeVisible();
  await expect(matrix).not.toContainText('SYNTHETIC');
  await expectAccessible(page);
});
