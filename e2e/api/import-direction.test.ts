import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { projectRoot } from '#support/paths';

const value = (path) => `import { thing } from '${path}';\nexport const used = thing;\n`;
const type = (path) => `import type { Thing } from '${path}';\nexport type Used = Thing;\n`;

const FORBIDDEN = {
  'electron/engine/lake/upward.ts': value('../run/run.ts'),
  'electron/engine/lake/log/upward.ts': type('../../../api/contract.ts'),
  'electron/engine/run/lazy.ts': "export const load = () => import('../../cli/cli.ts');\n",
  'electron/engine/run/shell.ts': value('electron'),
  'electron/engine/run/shell-part.ts': value('electron/main'),
  'electron/engine/shared.ts': value('./lake/lake.ts'),
  'electron/api/upward.ts': value('../server/server.ts'),
  'electron/server/entry.ts': value('../main.ts'),
  'electron/cli/shell.ts': value('electron'),
  'renderer/value.ts': value('../electron/api/contract.ts'),
  'renderer/features/deep/value.ts': value('../../../electron/api/handlers/runs.ts'),
  'renderer/engine.ts': type('../electron/engine/errors.ts'),
  'renderer/node.ts': value('node:fs'),
};

const ALLOWED = {
  'electron/engine/run/downward.ts': value('../lake/lake.ts'),
  'electron/desktop/shell.ts': value('electron'),
  'renderer/types.ts': type('../electron/api/contract.ts'),
};

it('the linter rejects imports that do not point down the layers', () => {
  const config = readFileSync(join(projectRoot, 'oxlint.config.js'));
  const cwd = tempDirectory({
    'package.json': '{"type":"module"}',
    'oxlint.config.js': config,
    ...FORBIDDEN,
    ...ALLOWED,
  });
  const oxlint = join(projectRoot, 'node_modules/oxlint/bin/oxlint');
  const { stdout } = spawnSync(
    process.execPath,
    [oxlint, '--config', 'oxlint.config.js', '--format', 'json'],
    { cwd, encoding: 'utf8' },
  );
  const rejected = JSON.parse(stdout)
    .diagnostics.filter(({ code }) => code.includes('no-restricted-imports'))
    .map(({ filename }) => filename.replaceAll('\\', '/'));
  expect(new Set(rejected)).toEqual(new Set(Object.keys(FORBIDDEN)));
});
