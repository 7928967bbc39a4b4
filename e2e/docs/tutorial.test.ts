import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { cliPath, tarnJson } from '#support/cli';
import { tempDirectory } from '#support/fixtures';
import { endpointOf, startServer } from '#support/server';
import { writeFiles } from '#support/temp';
import { expect, onTestFinished, test } from 'vitest';
import { codeBlocks, read } from './manual.ts';

/** Does what a reader's shell would, without needing one. */
class Terminal {
  folder = tempDirectory({});
  home = tempDirectory({});
  output = '';
  server;

  async type(line) {
    const [command, comment = ''] = line.split(/ +# /);
    const [program, ...words] = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    if (program === 'mkdir') return mkdirSync(join(this.folder, words[0]));
    if (program === 'cd') return (this.folder = join(this.folder, words[0]));
    expect(program).toBe('tarn');
    // "open" would put a window on the screen of whoever runs the tests; "serve" is the same workbench.
    if (words[0] === 'open') return this.#serve();
    const { status, stdout, stderr } = spawnSync(process.execPath, [cliPath, ...words], {
      cwd: this.folder,
      env: { ...process.env, TARN_HOME: this.home, NO_COLOR: '1' },
      encoding: 'utf8',
    });
    expect(status, `${line}\n${stderr}`).toBe(comment.startsWith('fails') ? 1 : 0);
    this.output = stdout;
  }

  async #serve() {
    this.server = await startServer({ home: this.home, cwd: this.folder });
    onTestFinished(() => this.server.stop());
  }

  async call(method, input) {
    const { origin, token } = endpointOf(this.server.url);
    const reply = await fetch(`${origin}/api/${method}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify(input),
    });
    const { error, value } = await reply.json();
    expect(error).toBeUndefined();
    return value;
  }
}

test('the tutorial, followed block by block, ends in a scheduled dashboard', async () => {
  const terminal = new Terminal();
  for (const { language, code, lead } of codeBlocks(read('docs/tutorial.md'))) {
    const [, verb, file] = lead.match(/(Save|Add)\s+this\s+(?:as|to)\s+`([^`]+)`:$/) ?? [];
    if (verb === 'Save') writeFiles(terminal.folder, { [file]: code });
    else if (verb === 'Add') appendFileSync(join(terminal.folder, file), code);
    else if (language === 'sh') for (const line of code.trim().split('\n')) await terminal.type(line);
    else expect(terminal.output).toContain(code);
  }

  const tile = (index) => terminal.call('dashboards/tile', { id: 'shop/sales.yml', index, parameters: {} });
  console.log(
    JSON.stringify([
      await tile(0),
      await tile(1),
      await tarnJson(terminal.folder, ['schedules', '--json'], { TARN_HOME: terminal.home }),
    ]),
  );
}, 120_000);
