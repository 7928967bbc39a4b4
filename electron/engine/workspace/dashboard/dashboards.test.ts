import { tempDirectory } from '#support/fixtures';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { dashboardSchema } from './schema.ts';
import { listDashboards, loadDashboard } from './dashboards.ts';

const withChart = (chart) =>
  `tiles:\n  - title: T\n    sql: select 1\n    chart:\n      ${chart.join('\n      ')}\n`;

test('a broken file is listed with its line, beside the others', async () => {
  const root = tempDirectory({
    'pipelines/a/dashboards/broken.yml': 'title: A\ntiles: [\n',
    'pipelines/a/dashboards/notes.txt': 'not a dashboard',
    'pipelines/b/dashboards/fine.yaml': withChart(['type: line', 'x: day', 'y: total']),
  });
  expect(await listDashboards(root)).toMatchObject([
    { id: 'a/broken.yml', problem: { file: 'pipelines/a/dashboards/broken.yml', line: 3 } },
    {
      id: 'b/fine.yaml',
      title: 'fine',
      tiles: [{ width: 6, chart: { x: { column: 'day' }, y: [{ column: 'total' }] } }],
    },
  ]);
  await expect(loadDashboard(root, '../../tarn.yml')).rejects.toMatchObject({ code: 'not-found' });
});

test('dashboards are listed by order, and then by pipeline', async () => {
  const root = tempDirectory({
    'pipelines/a/dashboards/d.yml': '',
    'pipelines/b/dashboards/d.yml': 'order: 10',
    'pipelines/c/dashboards/d.yml': '',
    'pipelines/d/dashboards/d.yml': 'order: 2',
  });
  expect((await listDashboards(root)).map(({ pipeline }) => pipeline)).toEqual(['d', 'b', 'a', 'c']);
});

test.each([
  [withChart(['type: donut']), 5, /type is line, .* or table/],
  [withChart(['type: bar', 'x: a', 'y: b', 'stacke: true']), 8, /Unknown key "stacke"/],
  [withChart(['type: bar', 'x: a', 'y: { column: b, units: m }']), 7, /Unknown key "units"/],
  [withChart(['type: bar', 'x: a']), 4, /y: Expected a column/],
  [withChart(['type: line', 'x: a', 'y: [b, c]', 'series: d']), 8, /not both/],
  [withChart(['type: line', 'x: a', 'y: b', 'references: [{ label: L }]']), 8, /either "at"/],
  ['filters:\n  - name: city\n', 2, /needs "options"/],
  ['filters:\n  - type: date\n    name: run_date\n', 3, /already taken/],
])('explains mistake %#', async (text, line, message) => {
  const [dashboard] = await listDashboards(tempDirectory({ 'pipelines/p/dashboards/d.yml': text }));
  expect(dashboard).toMatchObject({ problem: { line, message: expect.stringMatching(message) } });
});

test('every key is described, for completion in an editor', () => {
  const undescribed = [];
  JSON.stringify(z.toJSONSchema(dashboardSchema, { io: 'input' }), (key, value) => {
    if (key === 'properties')
      undescribed.push(...Object.keys(value).filter((name) => !value[name].description));
    return value;
  });
  expect(undescribed).toEqual([]);
});
