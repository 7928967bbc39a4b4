import { expect, it } from 'vitest';
import { restoreWindowState } from './window-state.ts';

const box = (x, y, width, height) => ({ x, y, width, height });
const laptop = box(0, 25, 1600, 975);
const left = box(-2560, 0, 2560, 1440);

it.each([
  ['stays on a second display', box(-2000, 100, 1800, 1200), [laptop, left], box(-2000, 100, 1800, 1200)],
  ['is centred when its display is gone', box(-2000, 100, 1000, 775), [laptop], box(300, 125, 1000, 775)],
  ['shrinks to the display that is left', box(-2500, 100, 2400, 1300), [laptop], laptop],
  ['is pulled in from an edge', box(1590, -300, 1000, 700), [laptop], box(600, 25, 1000, 700)],
  [
    'goes to the display that held most of it',
    box(-900, 100, 1000, 700),
    [laptop, left],
    box(-1000, 100, 1000, 700),
  ],
])('a window %s', (_, bounds, displays, expected) => {
  const saved = { bounds, maximized: true, fullScreen: false };
  expect(restoreWindowState(saved, laptop, displays)).toEqual({ ...saved, bounds: expected });
});

it.each([undefined, 'wide', { bounds: box(0, 0, null, 1) }])('starts afresh from %j', (saved) => {
  expect(restoreWindowState(saved, laptop, [laptop]).bounds).toEqual(box(80, 63, 1440, 900));
});
