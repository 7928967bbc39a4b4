import { afterEach, expect, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { openFolder, openWorkspace, statuses } from '#support/workspace';
import { formatProblem } from '../../errors.ts';
import { prepareChange } from '../../run/draft/change-workspace.ts';
import { readManifest } from '../../schedule/manifest.ts';
import { readWorkspaceFile } from '../../workspace/edit/files.ts';
import { listWorkspaceFiles } from '../../workspace/edit/paths.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { planWorkspace } from '../plan.ts';

// e2e/interop/dbt compares results with dbt's. These cover what dbt has no counterpart for.

afterEach(() => vi.unstubAllEnvs());

const PROFILES = `shop:
  target: "{{ env_var('SHOP_TARGET', 'dev') }}"
  outputs:
    dev: { type: duckdb }
    prod: { type: duckdb, schema: "{{ env_var('SHOP_SCHEMA') }}" }
`;

const project = (files, settings = '') =>
  tempDirectory({
    'dbt_project.yml': `name: shop\nprofile: shop\n${settings}`,
    'profiles.yml': PROFILES,
    ...files,
  });

async function said(files, settings = '') {
  const plan = planWorkspace(await loadWorkspace(project(files, settings)));
  const text = (problems) => problems.map(formatProblem).join('\n');
  return { errors: text(plan.problems), warnings: text(plan.pipelines.shop.warnings), plan };
}

test.each([
  [
    'models/s.yml',
    'models: [{ name: b, columns: [{ name: id, tests: [accepted_values: { valus: [1] }] }] }]',
    'no parameter "valus"',
  ],
  ['models/more/b.sql', "{{ config(schema='x') }} select 1", 'models/b.sql is also named b'],
  ['models/a.py', 'def model(dbt, session): ...', 'models/a.py: Python models are not supported'],
  [
    'models/a.sql',
    "select\n{{ dbt_utils.star(ref('b')) }}",
    'models/a.sql:2: dbt_utils.star is a macro of a dbt package',
  ],
  ['models/a.sql', "{% set r = run_query('select 1') %}", 'models/a.sql:1: run_query() is not supported'],
  [
    'models/a.sql',
    "{% for c in adapter.get_columns_in_relation(ref('b')) %}{% endfor %}",
    'get_columns_in_relation() is not',
  ],
  [
    'models/a.sql',
    "{{ config(materialized='external') }} select 1",
    'models/a.sql: The materialization "external"',
  ],
  [
    'models/a.sql',
    "{{ config(post_hook='delete from {{ this }}') }} select 1",
    'models/a.sql: A hook would change main.a',
  ],
  ['models/a.sql', "\n{{ exceptions.raise_compiler_error('No.') }}", 'models/a.sql:2: No.'],
  ['models/a.sql', "select {{ var('gone') }}", 'There is no var "gone"'],
  ['models/a.sql', '{% if true %}\nselect 1', 'models/a.sql:1: Template error: expected {% endif %}'],
  [
    'models/a.sql',
    '{% for a in range(2000) %}{% for b in range(2000) %}.{% endfor %}{% endfor %}',
    'loops too many times',
  ],
  ['models/a.sql', '{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}', 'models/a.sql:1: Template error'],
  ['models/a.sql', "{{ ''.constructor.constructor('1')() }}", '"constructor" is undefined'],
  [
    'models/s.yml',
    'models: [{ name: b, description: \'{{ doc("x") }}\' }]',
    'models/s.yml:1: There is no docs block "x"',
  ],
])('names the fault in %s: %s', async (file, text, expected) => {
  expect((await said({ 'models/b.sql': 'select 1 as id', [file]: text })).errors).toContain(expected);
});

test('warns of all that it leaves out', async () => {
  const { errors, warnings } = await said(
    {
      'packages.yml': 'packages:\n  - package: dbt-labs/dbt_utils\n',
      '.dbtignore': '*.py\n',
      'models/ignored.py': '',
      'models/a.sql':
        "{{ config(post_hook=\"copy {{ this }} to 'a.csv'\", contract={'enforced': true}, indexes=[1]) }} select 1 as id",
      'models/s.yml':
        'models: [{ name: a, tests: [dbt_utils.recency] }]\nexposures: [{ name: e }]\nunit_tests: [{ name: u }]',
    },
    'on-run-start: [install httpfs, "set s3_secret_access_key = \'hush\'", "create table audit (id int)"]\non-run-end: grant select on a to b',
  );
  expect(errors).toBe('');
  const named = [
    'packages.yml:2: dbt packages',
    'dbt_utils.recency is not run',
    'Exposures',
    'Unit tests',
    'Contracts',
    'indexes',
  ];
  for (const words of [
    ...named,
    '"copy',
    '"install httpfs"',
    '"set s3_secret',
    'no model reads audit',
    '"grant select',
  ]) {
    expect(warnings).toContain(words);
  }
  expect(warnings).not.toContain('hush');
});

test("a hook's settings stay in its step, and its helpers reach the models that use them", async () => {
  const { run, rows } = await openFolder(
    project(
      {
        'models/a.sql':
          "{{ config(materialized='table', pre_hook='set integer_division = true') }} select 7 / 2 as n",
        'models/b.sql':
          "select n, 7 / 2 as plain, twice(id) as id from {{ ref('a') }}, {{ source('raw', 'ids') }}",
        'models/s.yml': 'sources: [{ name: raw, tables: [{ name: ids }] }]',
        'macros/m.sql':
          "{% macro setup() %}{% do run_query('create macro twice(x) as x * 2') %}{% endmacro %}",
      },
      'on-run-start: ["{{ setup() }}", "create schema raw; create table raw.ids (id int); insert into raw.ids values (4)"]',
    ),
  );
  const { steps, warnings = [] } = await run();
  expect([...steps.flatMap((step) => step.error ?? []), ...warnings]).toEqual([]);
  expect(await rows('from main.b')).toEqual([{ n: 3, plain: 3.5, id: 8 }]);
});

test('the invocation changes what is added to an incremental model, and keeps what is there', async () => {
  const { run, rows } = await openFolder(
    project({
      'models/log.sql':
        "{{ config(materialized='incremental') }} select '{{ invocation_id }}' as id, '{{ run_started_at }}' as began",
      'models/still.sql': "{{ config(materialized='table') }} select 1 as id",
    }),
  );
  await run();
  expect(statuses(await run())).toEqual({ 'main.log': 'built', 'main.still': 'unchanged' });
  expect(await rows('select count(distinct id)::int as runs from main.log')).toEqual([{ runs: 2 }]);
});

test("a target that the environment chooses does not get the usual target's lake", async () => {
  const root = project({
    'models/a.sql': "select '{{ target.name }}' as target, {{ var('big', 1) is true }} as big",
  });
  const dev = await openFolder(root);
  await dev.run({ params: { big: 'true' } });
  vi.stubEnv('SHOP_TARGET', 'prod').stubEnv('SHOP_SCHEMA', 'main');
  const prod = await openFolder(root);
  await prod.run();
  expect(await dev.rows('from main.a')).toEqual([{ target: 'dev', big: true }]);
  expect(await prod.rows('from main.a')).toEqual([{ target: 'prod', big: false }]);
});

test("under pipelines/ it reads another pipeline's table, and is selected by dbt's names", async () => {
  const { run, rows } = await openWorkspace({
    'pipelines/base/models/silver/n.sql': 'select 1 as id',
    'pipelines/shop/dbt_project.yml': 'name: shop',
    'pipelines/shop/profiles.yml': PROFILES,
    'pipelines/shop/models/s.yml':
      'sources: [{ name: silver, tables: [{ name: n, columns: [{ name: id, tests: [unique] }] }] }]',
    'pipelines/shop/models/marts/a.sql': "{{ config(alias='b') }} select * from {{ source('silver', 'n') }}",
  });
  expect((await run({ select: ['+marts,+a'] })).status).toBe('success');
  expect(await rows('from main.b')).toEqual([{ id: 1 }]);
});

test('the scheduler finds the pipeline.yml beside a project', async () => {
  const root = project({ 'pipeline.yml': "schedule: '0 6 * * *'" });
  expect((await readManifest(root, 'shop'))?.file).toBe('pipeline.yml');
});

test("the editor reaches a project's own files, and cannot delete the workspace", async () => {
  const { root, lakehouse } = await openFolder(project({ 'models/a.sql': 'select 1', 'target/a.sql': '' }));
  expect(await listWorkspaceFiles(root, '.')).toEqual(['dbt_project.yml', 'models/a.sql']);
  for (const file of ['profiles.yml', 'target/a.sql', 'models/../target/a.sql']) {
    await expect(readWorkspaceFile(root, file)).rejects.toThrow('not a file that the workbench edits');
  }
  await expect(prepareChange(lakehouse, { kind: 'delete-pipeline', pipeline: 'shop' })).rejects.toThrow(
    'workspace itself',
  );
  const created = await prepareChange(lakehouse, {
    kind: 'create-model',
    pipeline: 'shop',
    schema: 'gold',
    name: 'b',
    sql: 'from main.a',
  });
  await created.apply();
  expect((await readWorkspaceFile(root, 'models/gold/b.sql')).text).toBe("from {{ ref('a') }}\n");
});
