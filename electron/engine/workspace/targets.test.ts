import { afterEach, expect, test, vi } from 'vitest';
import { openFolder, tempWorkspace } from '#support/workspace';

afterEach(() => vi.unstubAllEnvs());

const withSettings = (settings) =>
  tempWorkspace({
    'tarn.yml': settings,
    'pipelines/p/pipeline.yml': 'params: { size: 1 }',
    'pipelines/p/models/gold/n.sql': "select {{ var('size') }} as size",
  });

function openFor(root, target) {
  vi.stubEnv('TARN_TARGET', target);
  return openFolder(root);
}

test('each target has its own params and tables, and a run overrides the params', async () => {
  const root = withSettings('targets:\n  dev:\n  prod: { params: { size: 9 }, lake: out/live }\n');
  for (const target of ['prod', '']) await (await openFor(root, target)).run();
  await (await openFor(root, 'dev')).run({ params: { size: '5' } });
  for (const [target, size] of Object.entries({ prod: 9, dev: 5, '': 1 })) {
    expect(await (await openFor(root, target)).rows('from gold.n')).toEqual([{ size }]);
  }
  await expect(openFor(root, 'prd')).rejects.toThrow('There is no target "prd"');
});

test.each([
  ['targets: { a: { lake: x }, b: { lake: X/y/ } }', 'overlaps that of a'],
  ['targets: { a: { lake: lake } }', 'overlaps that of runs without a target'],
  ['targets: { a: { lake: ../x } }', 'inside the workspace'],
  ['default_target: a', 'There is no target "a"'],
])('refuses %s', async (settings, message) => {
  await expect(openFolder(withSettings(settings))).rejects.toThrow(message);
});

test("an open workspace does not write one target's rows to another's lake", async () => {
  const workspace = await openFolder(
    withSettings('default_target: a\ntargets: { a: { lake: x }, b: { lake: y } }'),
  );
  workspace.write({ 'tarn.yml': 'default_target: b\ntargets: { a: { lake: x }, b: { lake: y } }' });
  await expect(workspace.run()).rejects.toThrow('lake folder has changed');
  workspace.write({ 'tarn.yml': 'default_target: a\ntargets: { a: { lake: x, params: { sise: 2 } } }' });
  await expect(workspace.run()).rejects.toThrow('"sise", which no pipeline declares');
});
