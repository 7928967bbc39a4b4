import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempWorkspace } from '#support/workspace';
import { Switches } from './switches.ts';

test('a trigger is on for the target that last switched it on', async () => {
  const [root, config] = [tempWorkspace(), tempDirectory()];
  const targets = ['dev', 'prod', undefined].map((target) => new Switches(root, config, target));
  const states = () => Promise.all(targets.map(async (each) => Boolean(await each.read('p', 'daily'))));
  await targets[0].turnOn('p', 'daily', { since: 0, rule: '' });
  expect(await states()).toEqual([true, false, false]);
  await targets[1].turnOn('p', 'daily', { since: 0, rule: '' });
  expect(await states()).toEqual([false, true, false]);
});
