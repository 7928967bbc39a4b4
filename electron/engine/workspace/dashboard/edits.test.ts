import { tempWorkspace } from '#support/workspace';
import { expect, test } from 'vitest';
import { createDashboard } from './create.ts';
import { editDashboard } from './edits.ts';
import { listDashboards, parseDashboard } from './dashboards.ts';
import { loadWorkspace } from '../workspace.ts';

const found = { id: 'p/d.yml', pipeline: 'p', file: 'd.yml', title: 'd' };
const head = '# Kept by hand.\ntitle: Sales # short\ntiles:\n';
const first = `  # About A.
  - title: A
    sql: |
      select 1 as n

      # not a comment
    chart: { type: kpi, value: n } # one figure
`;
const second = '  # About B.\n  - { title: B, sql: select 2, chart: { type: table } }\n';
const text = `${head}${first}\n${second}# The end.\n`;
const [a, b] = parseDashboard(found, text).tiles.map(({ written }) => written);
const edit = (change, from = text) => editDashboard(found, from, change);

test('an edit rewrites only what differs', () => {
  const tile = { ...a, title: 'A: new', chart: { type: 'kpi', value: 'm' } };
  expect(edit({ type: 'replace', index: 0, before: a, tile })).toBe(
    text.replace('title: A', 'title: "A: new"').replace('value: n', 'value: m'),
  );
  expect(edit({ type: 'rename', title: 'Costs' })).toBe(text.replace('Sales', 'Costs'));
});

test('a tile moves with its comments, and moves back', () => {
  const moved = edit({ type: 'move', index: 0, before: a, step: 1 });
  expect(moved).toBe(`${head}${second}\n${first}# The end.\n`);
  expect(edit({ type: 'move', index: 1, before: a, step: -1 }, moved)).toBe(text);
});

test('adding and removing leave the other tiles as they were written', () => {
  const added = edit({ type: 'add', tile: { ...b, title: 'C' } });
  expect(added).toContain(`${head}${first}\n${second}`);
  expect(parseDashboard(found, added).tiles.map(({ title }) => title)).toEqual(['A', 'B', 'C']);
  const removed = edit({ type: 'remove', index: 0, before: a });
  expect(removed).toContain(second);
  expect(removed).not.toContain('About A');
  expect(parseDashboard(found, edit({ type: 'remove', index: 0, before: b }, removed)).tiles).toEqual([]);
});

test('a tile is found where it has moved to, but not overwritten once it has changed', () => {
  expect(edit({ type: 'replace', index: 0, before: b, tile: { ...b, title: 'C' } })).toBe(
    text.replace('title: B', 'title: C'),
  );
  expect(() => edit({ type: 'remove', index: 0, before: { ...a, width: 3 } })).toThrow(/meanwhile/);
  expect(() => edit({ type: 'add', tile: { ...b, width: 99 } })).toThrow(/width/);
});

test('a first dashboard brings its pipeline, and no title takes the file of another', async () => {
  const root = tempWorkspace();
  for (const title of ['../Café: 1', 'cafe 1', '日本']) await createDashboard(root, 'reports', title, [a]);
  expect((await listDashboards(root)).map(({ id, title }) => [id, title])).toEqual([
    ['reports/cafe-1-2.yml', 'cafe 1'],
    ['reports/cafe-1.yml', '../Café: 1'],
    ['reports/dashboard.yml', '日本'],
  ]);
  expect((await loadWorkspace(root)).problems).toEqual([]);
});
