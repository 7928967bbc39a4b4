import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { cliPath, tarnJson } from '#support/cli';
import { tempDirectory } from '#support/fixtures';
import { writeFiles } from '#support/temp';
import { openFolder } from '#support/workspace';
import { expect, test } from 'vitest';
import { queryTile } from '../../electron/engine/query/dashboard/tile.ts';
import { loadDashboard } from '../../electron/engine/workspace/dashboard/dashboards.ts';
import { codeBlocks, read } from './manual.ts';

/** Does what a reader's shell would, without needing one. */
function type(terminal, line) {
  const [command, comment = ''] = line.split(/ +# /);
  const [program, ...words] = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
  if (program === 'cd') terminal.folder = join(terminal.folder, words[0]);
  // That one would open a window. The test queries its tiles instead.
  else if (command !== 'tarn open') {
    expect(program).toBe('tarn');
    const { status, stdout, stderr } = spawnSync(process.execPath, [cliPath, ...words], {
      cwd: terminal.folder,
      env: { ...process.env, NO_COLOR: '1' },
      encoding: 'utf8',
    });
    expect(status, `${line}\n${stderr}`).toBe(comment.startsWith('fails') ? 1 : 0);
    terminal.output = stdout;
  }
}

/** A block is a file to write, commands to type, or what the last command printed. */
function follow(page) {
  const terminal = { folder: tempDirectory({}), output: '' };
  for (const { language, code, lead } of codeBlocks(page)) {
    const [, verb, file] = lead.match(/(Save|Add)\s+this\s+(?:as|to)\s+`([^`]+)`:$/) ?? [];
    if (verb === 'Save') writeFiles(terminal.folder, { [file]: code });
    else if (verb === 'Add') appendFileSync(join(terminal.folder, file), code);
    else if (language === 'sh') for (const line of code.trim().split('\n')) type(terminal, line);
    else expect(terminal.output).toContain(code);
  }
  return terminal.folder;
}

test('the tutorial, followed block by block, ends in a scheduled dashboard', async () => {
  const root = follow(read('docs/tutorial.md'));

  const { lakehouse } = await openFolder(root);
  const { tiles } = await loadDashboard(root, 'shop/sales.yml');
  const [total, byDay] = await Promise.all(tiles.map((tile) => queryTile(lakehouse, tile, {})));
  expect(total.result.rows).toEqual([['510.75']]);
  expect(byDay.result.rows).toHaveLength(5);
  expect(await tarnJson(root, ['schedules', '--json'])).toMatchObject([
    { pipeline: 'shop', on: true, words: 'Every day at 07:00' },
  ]);
}, 120_000);
