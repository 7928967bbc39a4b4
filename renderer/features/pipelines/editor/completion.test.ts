import { expect, test } from 'vitest';
import { completeTemplate } from './template-completion.ts';
import { completeYaml } from './yaml-completion.ts';

const node = (name: string, kind = 'model') => ({ name, kind, pipeline: 'shop', file: '', reads: [] });
const VOCABULARY = {
  nodes: [node('bronze.raw', 'source'), node('silver.orders'), node('gold.orders'), node('gold.totals')],
  params: [{ name: 'top', default: 5 }],
  macros: [],
};

test.each([
  ["from {{ ref('to", ['silver.orders', 'gold.orders', 'totals']],
  ['from {{ source("', ['bronze", "raw']],
  ["from {{ source('bronze', 'r", ['raw']],
  ["limit {{ var('", ['top']],
  ["select {{ var('top') }} as ", []],
])('%s', (text, expected) => {
  const offered = completeTemplate(text, text.length, VOCABULARY);
  expect(offered.map(({ insert, label }) => insert ?? label)).toEqual(expected);
});

const column = { properties: { name: {}, tests: {} } };
const source = { properties: { keep: { enum: ['columns', 'record'] }, columns: { items: column } } };
const SCHEMA = { properties: { sources: { anyOf: [{ additionalProperties: source }, { type: 'null' }] } } };

test.each([
  ['so', ['sources']],
  ['sources:\n  raw:\n    # note\n\n    ', ['keep', 'columns']],
  ['sources:\n  raw:\n    keep: r', ['columns', 'record']],
  ['sources:\n  raw:\n    columns:\n    - name: id\n      t', ['name', 'tests']],
  ['sources:\n  raw:\n    columns:\n      - name: id\n    k', ['keep', 'columns']],
  ['sources:\n  raw:\n    columns:\n      - tests: [not_null, u', ['unique']],
])('%j', (text, expected) => {
  expect(completeYaml(text, text.length, SCHEMA, ['unique']).map(({ label }) => label)).toEqual(expected);
});
