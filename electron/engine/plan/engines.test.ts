import { describe, expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { openWorkspace, planOf } from '#support/workspace';
import { checkDraft } from '../run/draft/draft.ts';
import { compiledSql } from '../run/draft/draft-sql.ts';
import { dryRun } from '../run/forecast.ts';
import { rerunRequest } from '../run/rerun.ts';
import { loadWorkspace } from '../workspace/workspace.ts';
import { planWorkspace } from './plan.ts';
import { placementOf } from './step.ts';

const MANIFEST = 'pipelines/p/pipeline.yml';
const SPARK = { engine: 'spark' } as const;
const gold = (name: string) => `pipelines/p/models/gold/${name}.sql`;
const named = (plan, name: string) => plan.steps.find((step) => step.name === name);
const branch = (spark: string, duckdb: string) =>
  `{% if target.type == 'spark' %}${spark}{% else %}${duckdb}{% endif %}`;

describe('the choice of engine', () => {
  test.each([
    // asked, pipeline, own, and the outcome
    [undefined, undefined, undefined, 'duckdb'],
    [undefined, 'spark', undefined, 'spark'],
    [undefined, 'duckdb', 'spark', 'spark'],
    [undefined, undefined, 'duckdb', 'duckdb'],
    [undefined, 'spark', 'duckdb', 'stays'],
    ['spark', 'duckdb', undefined, 'spark'],
    ['spark', undefined, 'duckdb', 'stays'],
    ['duckdb', 'spark', 'spark', 'duckdb'],
  ])('--engine %s, pipeline %s, own setting %s: %s', async (engine, pipeline, own, outcome) => {
    const plan = await planOf(
      {
        [MANIFEST]: JSON.stringify({ engine: pipeline, sources: { raw: { engine: own } } }),
        [gold('a')]: `${own ? `{{ config(engine='${own}') }}` : ''} select 1`,
      },
      { engine },
    );
    const expected =
      outcome === 'stays'
        ? { engine: 'duckdb', staysLocal: 'its settings say engine: duckdb' }
        : { engine: outcome };
    expect(plan.steps.map(placementOf)).toEqual([expected, expected]);
  });

  test('what only DuckDB can run stays local, and says why', async () => {
    const plan = await planOf(
      {
        [MANIFEST]: 'sources: { sheets: { keep: cells } }',
        'pipelines/p/seeds/rates.csv': 'a\n1\n',
        [gold('files')]: "select * from read_csv('a.csv')",
        [gold('part')]: "{{ config(materialized='view', engine='duckdb') }} from range(3)",
        [gold('reader')]: "select * from {{ ref('part') }}",
        [gold('tested')]: "select * from {{ ref('files') }}",
        'pipelines/p/tests/same.sql': "from {{ ref('tested') }} except from 'expected.csv'",
      },
      SPARK,
    );
    expect(Object.fromEntries(plan.steps.map((step) => [step.name, step.staysLocal]))).toEqual({
      'bronze.sheets': 'the cells of a spreadsheet are read on this machine',
      'seeds.rates': 'a seed is a file of the workspace',
      'gold.files': 'it reads files by path',
      'gold.part': 'its settings say engine: duckdb',
      'gold.reader': 'it reads gold.part, which is not stored and says engine: duckdb',
      'gold.tested': 'its test same reads files by path',
    });
    expect(named(plan, 'gold.reader').query.sql).toBe('select * from "gold"."part"');
  });
});

describe('rendering for Spark', () => {
  const files = {
    [MANIFEST]: String.raw`params: { path: 'C:\new' }`,
    [gold('a')]: 'select 1 as n',
    [gold('v')]: "{{ config(materialized='view') }}select '{{ target.type }}' as t from {{ ref('a') }}",
    [gold('m')]:
      `{{ config(materialized='incremental') }}select {{ var('path') | literal }} from {{ ref('v') }}
      {%- if is_incremental() %}, {{ changes(ref('a')) }}, {{ this }}{% endif %}`,
    'pipelines/p/models/m.yml': 'models: [{ name: v, columns: [{ name: t, tests: [not_null] }] }]',
  };

  test('names, literals and views follow the engine, and fingerprints do not', async () => {
    const [local, plan] = [await planOf(files), await planOf(files, SPARK)];
    const step = named(plan, 'gold.m');
    expect(step.increment.query.sql).toBe(
      String.raw`select 'C:\\new' from "gold.v", "tarn_changes.gold.a", "gold.m"`,
    );
    const view = { name: 'gold.v', sql: `select 'spark' as t from "gold.a"` };
    expect(step.query).toMatchObject({ inputs: ['gold.a', 'gold.v'], ephemerals: [view] });
    expect(named(plan, 'gold.v')).toMatchObject({
      query: { sql: `select 'duckdb' as t from "gold"."a"` },
      tests: [{ ephemerals: [view] }],
    });
    const marks = ({ steps }) => steps.map((each) => [each.definition, each.code, each.rendering]);
    expect(marks(plan)).toEqual(marks(local));
  });

  test('a table that only the Spark branch names is built first', async () => {
    const read = branch("select * from {{ ref('z') }}", 'select 1');
    const plan = await planOf({ [gold('a')]: read, [gold('z')]: 'select 1' }, SPARK);
    expect(plan.steps.map(({ name }) => name)).toEqual(['gold.z', 'gold.a']);
  });

  test.each([
    [branch("select * from {{ ref('b') }}", 'select 1'), 'reads gold.b, which is built from it'],
    [branch("select * from {{ ref('a') }}", 'select 1'), 'gold.a reads itself'],
    [branch("select * from {{ ref('off') }}", 'select 1'), 'gold.off, which is disabled'],
    [branch("{{ config(partition_by='n') }}", '') + 'select 1 as n', 'partition_by of gold.a depends'],
    [branch('{{ nothing }}', 'select 1'), 'undefined'],
  ])('refuses %s, but only on Spark', async (text, message) => {
    const faulty = {
      [gold('a')]: text,
      [gold('b')]: "select * from {{ ref('a') }}",
      [gold('off')]: '{{ config(enabled=false) }} select 1',
    };
    expect((await planOf(faulty)).problems).toEqual([]);
    expect((await planOf(faulty, SPARK)).problems).toMatchObject([
      { file: gold('a'), message: expect.stringContaining(message) },
    ]);
  });

  test('a dbt project dispatches to spark__ macros', async () => {
    const root = tempDirectory({
      'dbt_project.yml': 'name: shop\nmodels: { +engine: spark, +materialized: table }',
      'macros/m.sql': '{% macro default__day() %}any{% endmacro %}{% macro spark__day() %}own{% endmacro %}',
      'models/a.sql': 'select 1',
      'models/b.sql': String.raw`{{ adapter.dispatch('day')() }} {{ target.type }} {{ ref('a') }} {{ dbt.type_string() }} {{ '\\' | literal }}`,
      'models/c.sql': `{{ config(pre_hook='set variable n = 1') }} select getvariable('n')`,
    });
    const workspace = await loadWorkspace(root);
    const plan = planWorkspace(workspace);
    expect(named(plan, 'main.b').query.sql).toBe(String.raw`own spark "main.a" string '\\'`);
    expect(named(plan, 'main.c').staysLocal).toBe('it needs hooks, which run in DuckDB');
    expect(named(planWorkspace(workspace, { engine: 'duckdb' }), 'main.b').query.sql).toBe(
      String.raw`any duckdb "main"."a" TEXT '\'`,
    );
  });

  test('the editor shows Spark its SQL, and does not judge it by DuckDB', async () => {
    const only = { [gold('a')]: "{{ config(engine='spark') }}select explode(array(1)), '{{ target.type }}'" };
    const { lakehouse } = await openWorkspace(only);
    expect(await checkDraft(lakehouse, {}, gold('a'))).toEqual([]);
    expect(await checkDraft(lakehouse, { [gold('a')]: 'select explode(1)' }, gold('a'))).toHaveLength(1);
    expect(compiledSql(await planOf(only), gold('a'))).toEqual({
      engine: 'spark',
      sql: "select explode(array(1)), 'spark'",
    });
  });
});

test('a change of engine alone needs no cluster, and a rerun keeps the engine', async () => {
  const { run, write, lakehouse } = await openWorkspace({ [gold('a')]: `select ${branch('1L', '1')} as n` });
  await run();
  expect(await dryRun(lakehouse, SPARK)).toEqual([{ name: 'gold.a', action: 'keep', engine: 'spark' }]);
  write({ [gold('b')]: "{{ config(engine='duckdb') }} select missing" });
  const failed = await run(SPARK);
  expect(failed.steps).toMatchObject([
    { status: 'unchanged', engine: 'spark' },
    { status: 'failed', engine: 'duckdb', staysLocal: expect.any(String) },
  ]);
  expect(rerunRequest(failed)).toMatchObject({ engine: 'spark', only: ['gold.b'] });
});
