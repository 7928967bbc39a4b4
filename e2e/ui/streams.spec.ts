import { expect, expectAccessible, test } from './fixtures.ts';

const files = {
  'pipelines/p/pipeline.yml': 'sources:\n  visits:\n    stream: { interval: 1s, generator: visits }\n',
  'pipelines/p/generators/visits.sql':
    "select starts_at as _arrives_at, '<b>home</b>' as page from {{ starts }}",
  'pipelines/p/models/gold/total.sql': "select count(*) as visits from {{ source('bronze', 'visits') }}",
  'pipelines/p/dashboards/live.yml': `
title: Visits
tiles:
  - { title: So far, sql: from gold.total, chart: { type: kpi, value: visits } }`,
};

test('one button makes a dashboard move, offline', async ({ page, launch }) => {
  await launch({ workspace: 'empty', files, route: '#/dashboards' });
  const live = page.getByRole('group', { name: 'Stream bronze.visits' });
  await live.getByRole('button', { name: 'Go live' }).click();
  const chart = page.getByRole('figure', { name: 'So far' }).locator('[data-chart]');
  await expect(chart).toHaveText(/[1-9]/);
  await expect(chart).not.toHaveText((await chart.textContent()) ?? '');
  await expect(page.getByText('Synthetic data')).toBeVisible();

  await live.getByRole('link', { name: 'Synthetic generator' }).click();
  await expect(page.getByRole('table', { name: 'Latest messages' })).toContainText('{"page":"<b>home</b>"}');
  await page.getByRole('button', { name: 'Stop' }).click();
  await expect(page.getByRole('definition').first()).toHaveText('Stopped');
  await expect(page.getByText('History')).toBeHidden();
  await expectAccessible(page);
});
