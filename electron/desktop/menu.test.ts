import { expect, it } from 'vitest';
import { SHORTCUTS } from '../api/shell-commands.ts';
import { menuTemplate } from './menu.ts';

const flatten = (items) => items.flatMap((item) => [item, ...flatten(item.submenu ?? [])]);
const nameOf = ({ label, role }) => label ?? role;

it.each([
  ['darwin', ['Tarn', 'File', 'editMenu', 'View', 'Run', 'windowMenu']],
  ['win32', ['&File', 'editMenu', '&View', '&Run', '&Help']],
  ['linux', ['&File', 'editMenu', '&View', '&Run', '&Help']],
])('follows the conventions of %s, and has every shortcut once', (platform, names) => {
  const sent = [];
  const menus = menuTemplate({ platform, root: 'open', recent: ['open', 'R&D'] }, ({ command }) =>
    sent.push(command),
  );
  expect(menus.map(nameOf)).toEqual(names);
  expect(menus[0].submenu.at(-1)).toEqual({ role: 'quit' });

  const items = flatten(menus);
  expect(items.find(({ label }) => label === 'Open Recent').submenu.map(nameOf)).toEqual(['R&&D']);
  const keyed = items.filter(({ accelerator }) => accelerator);
  for (const item of keyed) item.click();
  expect(sent.toSorted((a, b) => a.localeCompare(b))).toEqual(Object.keys(SHORTCUTS).toSorted());
  expect(keyed.map(({ accelerator }) => accelerator.replace('CmdOrCtrl', 'Mod'))).toEqual(
    sent.map((name) => SHORTCUTS[name]),
  );
});
