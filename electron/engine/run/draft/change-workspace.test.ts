import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openWorkspace } from '#support/workspace';
import { outlineWorkspace } from '../../plan/outline.ts';
import { planWorkspace } from '../../plan/plan.ts';
import { changeSchema } from '../../plan/refactor/change.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { prepareChange } from './change-workspace.ts';

const MANIFEST = 'pipelines/shop/pipeline.yml';
const ORDERS = 'pipelines/shop/models/silver/orders.sql';
const SCHEMA = 'pipelines/shop/models/silver/schema.yml';
const TOTALS = 'pipelines/shop/models/gold/totals.sql';
const AUDIT = 'pipelines/audit/models/gold/checks.sql';
const BOARD = 'pipelines/shop/dashboards/main.yml';

const FILES = {
  [MANIFEST]: 'params:\n  top: 1\nsources:\n  Raw: # from the till\n',
  [ORDERS]: "select id from {{ source('bronze', 'raw') }}",
  [SCHEMA]:
    'models:\n  # The clean ones\n  - name: orders # one a sale\n    columns:\n      - name: id\n        tests: [unique]\n',
  [TOTALS]: 'select count(*) as n\r\nfrom {{ ref("orders") }} limit {{ var("top") }}',
  [AUDIT]: "select * from {{ ref('shop', 'orders') }}, {{ ref('totals') }}",
  [BOARD]: "tiles:\n  - title: silver.orders # kept\n    sql: select 'silver.orders' from Silver.orders\n",
  'inbox/shop/a.csv': 'id\n1\n2\n',
};

async function shop() {
  const workspace = await openWorkspace(FILES);
  const prepare = (change: unknown) => prepareChange(workspace.lakehouse, changeSchema.parse(change));
  return {
    ...workspace,
    prepare,
    read: (file: string) => readFileSync(join(workspace.root, file), 'utf8'),
    problems: async () => planWorkspace(await loadWorkspace(workspace.root)).problems,
    change: async (change: unknown) => {
      const { summary, apply } = await prepare(change);
      await apply();
      return summary;
    },
  };
}

test('renaming a model updates refs, its YAML entry and dashboards', async () => {
  const { change, read, problems, run, rows } = await shop();
  await run();
  const { notes } = await change({
    kind: 'rename-model',
    table: 'silver.orders',
    schema: 'gold',
    name: 'sales',
  });
  expect(notes.join()).toContain('silver.orders stays in the lake');
  expect(read(TOTALS)).toBe(FILES[TOTALS].replace('orders', 'sales'));
  expect(read(SCHEMA)).toBe(FILES[SCHEMA].replace('orders', 'sales'));
  expect(read(BOARD)).toBe(FILES[BOARD].replace('Silver.orders', 'gold.sales'));
  expect(await problems()).toEqual([]);
  await run();
  expect(await rows('from gold.sales order by id')).toEqual(await rows('from silver.orders order by id'));
});

test('a new namesake does not capture the refs to another model', async () => {
  const { change, read, problems } = await shop();
  await change({
    kind: 'create-model',
    pipeline: 'audit',
    schema: 'silver',
    name: 'totals',
    sql: 'select 1',
  });
  expect(read(AUDIT)).toContain("ref('gold.totals')");
  expect(await problems()).toEqual([]);
});

test('a query becomes a model with the same rows', async () => {
  const { change, read, run, rows } = await shop();
  const sql = `select '{{ gold.totals' as label, n from "gold".totals, bronze.raw limit 1;`;
  await change({ kind: 'create-model', pipeline: 'fresh', schema: 'gold', name: 'copy', sql });
  expect(read('pipelines/fresh/models/gold/copy.sql')).toContain(
    "{{ ref('totals') }}, {{ source('bronze', 'raw') }}",
  );
  await run();
  expect(await rows('from gold.copy')).toEqual([{ label: '{{ gold.totals', n: 2 }]);
});

test('a renamed pipeline whose inbox follows loads nothing twice', async () => {
  const { change, root, run, rows, problems } = await shop();
  await run();
  await change({ kind: 'rename-pipeline', pipeline: 'shop', name: 'store' });
  expect(await problems()).toEqual([]);
  renameSync(join(root, 'inbox/shop'), join(root, 'inbox/store'));
  await run();
  expect(await rows('select count(*) as n from bronze.raw')).toEqual([{ n: 2 }]);
});

test('renaming a source keeps its comment', async () => {
  const { change, read, problems } = await shop();
  await change({ kind: 'rename-source', table: 'bronze.raw', name: 'till' });
  expect(read(MANIFEST)).toBe(FILES[MANIFEST].replace('Raw', 'till'));
  expect(await problems()).toEqual([]);
});

test('deleting names the dependants, whose nodes stay in the outline', async () => {
  const { change, root, read } = await shop();
  const { warnings } = await change({ kind: 'delete-table', table: 'silver.orders' });
  for (const file of [TOTALS, AUDIT, BOARD])
    expect(warnings.join()).toContain(file.replace('pipelines/', ''));
  expect(existsSync(join(root, ORDERS))).toBe(false);
  expect(read(SCHEMA)).not.toContain('name: orders');
  const { nodes } = outlineWorkspace(await loadWorkspace(root));
  expect(nodes.find(({ name }) => name === 'gold.checks')?.reads).toEqual(['gold.totals']);
});

test('a change that meets an outside edit is undone', async () => {
  const { prepare, write, read } = await shop();
  const { apply } = await prepare({
    kind: 'rename-model',
    table: 'silver.orders',
    schema: 'silver',
    name: 'x',
  });
  write({ [SCHEMA]: '# theirs\n' });
  await expect(apply()).rejects.toMatchObject({ code: 'conflict' });
  for (const file of [TOTALS, AUDIT, BOARD, ORDERS] as const) expect(read(file)).toBe(FILES[file]);
  expect(read(SCHEMA)).toBe('# theirs\n');
});

test('tests are added and deleted in the YAML', async () => {
  const { change, read, problems } = await shop();
  await change({ kind: 'add-test', table: 'silver.orders', column: 'id', test: 'not_null' });
  await change({ kind: 'delete-test', table: 'silver.orders', name: 'unique_orders_id' });
  expect(read(SCHEMA)).toBe(FILES[SCHEMA].replace('unique', 'not_null'));
  await change({ kind: 'add-test', table: 'gold.totals', column: 'n', test: 'unique' });
  await change({ kind: 'add-test', table: 'bronze.raw', column: 'id', test: 'unique' });
  expect(read('pipelines/shop/models/gold/schema.yml')).toMatch(/name: totals[^]*name: n[^]*unique/);
  expect(read(MANIFEST)).toContain('Raw: # from the till\n    columns:');
  expect(await problems()).toEqual([]);
});

test.each([
  [{ kind: 'rename-model', table: 'gold.totals', schema: 'gold', name: 'Checks' }, 'has this name'],
  [{ kind: 'rename-model', table: 'gold.totals', schema: 'temp', name: 'x' }, 'reserved'],
  [{ kind: 'create-pipeline', name: 'SHOP' }, 'has this name'],
  [{ kind: 'delete-pipeline', pipeline: '' }, 'no pipeline'],
  [{ kind: 'configure', pipeline: 'shop', edits: [{ path: ['sources', 'Raw', 'keep'], value: 1 }] }, 'keep'],
  [{ kind: 'configure', pipeline: 'shop', adds: ['params', 'top'], edits: [] }, 'taken'],
])('%j is refused', async (change, message) => {
  await expect((await shop()).prepare(change)).rejects.toThrow(message);
});
