import { expect, test } from 'vitest';
import { z } from 'zod';
import { program } from '../../electron/cli/cli.ts';
import { dashboardSchema } from '../../electron/engine/workspace/dashboard/schema.ts';
import { pipelineFileSchema } from '../../electron/engine/workspace/pipeline-file.ts';
import { settingsSchema } from '../../electron/engine/workspace/settings.ts';
import { filesIn, read } from './manual.ts';

const reference = filesIn('docs/reference', /\.md$/).map(read).join('\n');

const wordsInCode = (text) =>
  new Set(text.match(/```[\s\S]*?```|`[^`\n]+`/g).flatMap((code) => code.split(/\W+/)));

function keysOf(schema) {
  const keys = new Set();
  JSON.stringify(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), (key, value) => {
    if (key === 'properties') for (const name of Object.keys(value)) keys.add(name);
    return value;
  });
  return [...keys];
}

test.each([
  ['tarn.yml', settingsSchema, reference],
  ['pipeline.yml', pipelineFileSchema, reference],
  ['a dashboard', dashboardSchema, read('docs/reference/dashboards.md')],
])('the reference names every key of %s', (_, schema, text) => {
  const named = wordsInCode(text);
  expect(keysOf(schema).filter((key) => !named.has(key))).toEqual([]);
});

const flagsIn = (text) => new Set(text.match(/--[a-z][a-z-]*/g));

test('the page on the command line has the commands and flags of --help, and no others', () => {
  const page = read('docs/reference/cli.md');
  const names = program.commands.map((command) => command.name());
  expect(names.filter((name) => !new RegExp(`^\\| \`${name}\\b`, 'm').test(page))).toEqual([]);
  expect(flagsIn(page)).toEqual(
    flagsIn(program.commands.map((command) => command.helpInformation()).join('')),
  );
});
