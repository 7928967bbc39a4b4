import { describe, expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempWorkspace } from '#support/workspace';
import { resolveParams } from './params.ts';
import { loadWorkspace } from './workspace.ts';

const problemsOf = async (files) => (await loadWorkspace(tempWorkspace(files))).problems;
const file = 'pipelines/p/pipeline.yml';

describe('loading', () => {
  test('every key of pipeline.yml is optional, and so is the file', async () => {
    const root = tempWorkspace({ [file]: '', 'pipelines/q/models/gold/deep/a.sql': 'select 1' });
    const { pipelines, problems } = await loadWorkspace(root);
    expect(problems).toEqual([]);
    expect(pipelines.map(({ name }) => name)).toEqual(['p', 'q']);
    expect(pipelines[1].models).toMatchObject([{ schema: 'gold', name: 'a' }]);
  });

  test.each([
    ['description: a\nsoures: {}', 2, 'Unknown key "soures"', 'Did you mean sources?'],
    ['sources:\n  a:\n    kep: record', 3, 'Unknown key "kep"', 'Did you mean keep?'],
    ['sources:\n  a:\n\n    keep: all', 4, '"all" is not allowed', 'columns, record'],
    ['params:\n  a: 1\n  b:\n    defualt: 2', 4, 'Unknown key "defualt"', 'Did you mean default?'],
    ['sources:\n  a b: {}', 2, 'cannot name a table', 'letters'],
    ['description: a\nparams:\n\ta: 1', 3, 'not valid YAML', 'spaces'],
    ['description: a\ndescription: b', 2, 'unique', ''],
  ])('%j is refused at line %i', async (text, line, message, hint) => {
    expect(await problemsOf({ [file]: text })).toMatchObject([
      { file, line, message: expect.stringContaining(message), hint: expect.stringContaining(hint) },
    ]);
  });

  test('a model outside a schema folder is told where to go', async () => {
    expect(await problemsOf({ 'pipelines/p/models/a.sql': 'select 1' })).toMatchObject([
      { file: 'pipelines/p/models/a.sql', hint: expect.stringContaining('models/gold/') },
    ]);
  });

  test.each([
    ['a byte-order mark and CRLF', Buffer.from("\uFEFFselect\r\n'año'")],
    ['UTF-16', Buffer.from("\uFEFFselect\n'año'", 'utf16le')],
    ['big-endian UTF-16', Buffer.from("\uFEFFselect\n'año'", 'utf16le').swap16()],
  ])('reads a file saved with %s', async (_, bytes) => {
    const { pipelines } = await loadWorkspace(tempWorkspace({ 'pipelines/p/models/gold/a.sql': bytes }));
    expect(pipelines[0].models[0].text).toBe("select\n'año'");
  });

  test('a legacy code page is refused at its line, not mangled', async () => {
    const problems = await problemsOf({
      'pipelines/p/models/gold/a.sql': Buffer.from("select\n'año'", 'latin1'),
    });
    expect(problems).toMatchObject([{ line: 2, hint: 'Save it as UTF-8.' }]);
  });

  test('a folder without tarn.yml, and a later format, are refused', async () => {
    await expect(loadWorkspace(tempDirectory())).rejects.toThrow('is not a Tarn workspace');
    await expect(loadWorkspace(tempWorkspace({ 'tarn.yml': 'version: 2\nnew: 1' }))).rejects.toThrow(
      'has format 2',
    );
  });
});

describe('params', () => {
  const params = [
    { name: 'k', default: 5 },
    { name: 'on', default: false },
    { name: 'names', default: [] },
    { name: 'zip', default: '1' },
    { name: 'day', default: null },
    { name: 'mode', default: 'a', options: ['a', 'b'] },
  ];

  test('text takes the type of the default', () => {
    const values = resolveParams(params, { k: '3', on: 'TRUE', names: 'x, y', zip: '01067', day: '' });
    expect(Object.fromEntries(values)).toEqual({
      k: 3,
      on: true,
      names: ['x', 'y'],
      zip: '01067',
      day: null,
      mode: 'a',
    });
    expect(resolveParams(params, { names: '["a, b"]' }).get('names')).toEqual(['a, b']);
  });

  test.each([{ k: 'five' }, { k: '' }, { on: 'yes' }, { mode: 'c' }])('%j is refused', (given) => {
    expect(() => resolveParams(params, given)).toThrow(`The param ${Object.keys(given)[0]} must be`);
  });
});
