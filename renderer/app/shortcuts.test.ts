import { expect, test } from 'vitest';
import { formatShortcut, matchesShortcut } from './shortcuts.ts';

const NO_MODIFIERS = { ctrlKey: false, metaKey: false, altKey: false, shiftKey: false };

test.each([
  ['Mod+K', { key: 'k', code: 'KeyK', ctrlKey: true }, false, true],
  ['Mod+K', { key: 'k', code: 'KeyK', ctrlKey: true }, true, false],
  ['Mod+K', { key: 'k', code: 'KeyK', metaKey: true }, true, true],
  ['Mod+K', { key: 'K', code: 'KeyK', ctrlKey: true, shiftKey: true }, false, false],
  ['Mod+K', { key: 'л', code: 'KeyK', ctrlKey: true }, false, true],
  ['Mod+K', { key: 't', code: 'KeyK', ctrlKey: true }, false, false],
  ['Mod+1', { key: '&', code: 'Digit1', ctrlKey: true }, false, true],
  ['Mod+,', { key: ',', code: 'KeyM', ctrlKey: true }, false, true],
  // AltGr, which types @ here, arrives as Ctrl and Alt.
  ['Mod+2', { key: '@', code: 'Digit2', ctrlKey: true, altKey: true }, false, false],
])('%s against %o (Mac: %s)', (shortcut, stroke, mac, expected) => {
  expect(matchesShortcut(shortcut, { ...NO_MODIFIERS, ...stroke }, mac)).toBe(expected);
});

test('shortcuts are written as each platform writes them', () => {
  expect([true, false].map((mac) => formatShortcut('Mod+Shift+B', mac))).toEqual(['⌘⇧B', 'Ctrl+Shift+B']);
});
