import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { editYaml, renameYamlKey } from './yaml.ts';

const TEXT = `# Sales
description:   "Orders"   # quoted on purpose

params:
    # How many to list
    top: 5 # not more
    cities: [Oslo, Lima]
    empty:
sources:
    orders: # from the shop
        keep: record
        columns:
        - name: id
          tests: [unique]
        - name: note
          description: >
            Folded over
            two lines.
# The end
`;

test.each([
  [['params', 'top'], 7, 'top: 5 #', 'top: 7 #'],
  [['params', 'top'], { default: 5 }, 'top: 5 # not more', 'top: # not more\n      default: 5'],
  [['params', 'cities'], ['Oslo', 'a, b'], 'Lima]', '"a, b"]'],
  [['params', 'cities'], undefined, '    cities: [Oslo, Lima]\n', ''],
  [['params', 'empty', 'default'], 'no: 1', 'empty:\n', 'empty:\n      default: "no: 1"\n'],
  [['params', 'sql'], 'a\nb\n', 'empty:\n', 'empty:\n    sql: |\n      a\n      b\n'],
  [['sources', 'orders', 'columns', 0, 'name'], undefined, '- name: id\n          tests', '- tests'],
  [['sources', 'orders', 'columns', 2], { name: 'x' }, 'lines.\n', 'lines.\n        - name: x\n'],
  [['sources', 'orders', 'columns', 0], undefined, '        - name: id\n          tests: [unique]\n', ''],
  [['nothing', 'here'], undefined, '', ''],
])('setting %j to %j changes nothing else', (path, value, before, after) => {
  expect(editYaml(TEXT, [{ path, value }])).toBe(TEXT.replace(before, after));
});

test('a file of comments keeps them', () => {
  expect(editYaml('# Mine', [{ path: ['a', 0, 'b'], value: 1 }])).toBe('# Mine\na:\n  - b: 1\n');
});

test('an edit through an alias leaves the anchor alone', () => {
  const edited = editYaml('a: &x { n: 1 } # one\nb: *x\n', [{ path: ['b', 'n'], value: 2 }]);
  expect(parse(edited)).toEqual({ a: { n: 1 }, b: { n: 2 } });
  expect(edited).toContain('# one');
});

test('any value reads back as it was set', () => {
  const keys = fc.constantFrom('top', 'cities', 'empty', 'fresh');
  fc.assert(
    fc.property(keys, fc.jsonValue({ maxDepth: 2 }), (key, value) => {
      const edited = editYaml(TEXT, [{ path: ['params', key], value }]);
      expect(JSON.stringify(parse(edited).params[key])).toBe(JSON.stringify(value));
      expect(edited).toContain('# How many to list');
    }),
    { seed: 3, numRuns: 60 },
  );
});

test('a key is renamed in place, and never onto another', () => {
  expect(renameYamlKey(TEXT, ['sources', 'orders'], 'sales')).toBe(TEXT.replace('orders:', 'sales:'));
  expect(() => renameYamlKey(TEXT, ['params', 'top'], 'cities')).toThrow('already taken');
});

test('broken YAML is refused', () => {
  expect(() => editYaml('a: [', [{ path: ['b'], value: 1 }])).toThrow('not valid YAML');
});
