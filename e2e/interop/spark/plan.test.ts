import { expect, onTestFinished, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { sparkUrl } from '#support/spark/url';
import { openFolder, openWorkspace, stepOf } from '#support/workspace';
import { planWorkspace } from '../../../electron/engine/plan/plan.ts';
import { loadWorkspace } from '../../../electron/engine/workspace/workspace.ts';

const SPARK = { engine: 'spark' } as const;
const MODEL = 'pipelines/p/models/gold/a.sql';
const settings = () => ({ 'tarn.yml': `version: 1\nspark: { url: '${sparkUrl()}' }\n` });

test('the built-in tests each find their one wrong row on Spark', async () => {
  const tests = [
    { not_null: { column_name: 'id' } },
    { unique: { column_name: 'id' } },
    { unique_combination: { columns: ['id', 'path'] } },
    { accepted_values: { column_name: 'path', values: [String.raw`C:\new`, "it's"] } },
    { accepted_range: { column_name: 'id', max_value: 1 } },
    { relationships: { column_name: 'id', to: "ref('a')", field: 'parent' } },
    { freshness: { column_name: 'seen', seconds: 60 } },
  ];
  const { lakehouse, root } = await openWorkspace({
    ...settings(),
    [MODEL]: 'select 1',
    'pipelines/p/models/a.yml': JSON.stringify({ models: [{ name: 'a', tests }] }),
  });
  const spark = await lakehouse.openSpark();
  onTestFinished(() => spark.close());
  await spark.defineView(
    'gold.a',
    String.raw`select *, 1 as parent, timestamp '2020-01-02 03:04:05' as seen
      from values (1, 'C:\\new'), (1, 'C:\\new'), (2, 'it\'s'), (null, 'other') as t(id, path)`,
  );
  const [step] = planWorkspace(await loadWorkspace(root), SPARK).steps;
  const counts = step.tests.map(({ sql }) => `(select count(*) from (${sql}))`);
  expect(await spark.rows(`select concat_ws(' ', ${counts.join(', ')}) as found`)).toEqual([
    { found: '1 1 1 1 1 1 1' },
  ]);
  expect(await spark.rows(step.tests.at(-1).sql)).toMatchObject([
    {
      message: expect.stringMatching(/^The newest row is from 2020-01-02 03:04 UTC, \d+(\.\d)? hours ago\.$/),
    },
  ]);
});

test("dbt's macros give the same values on both engines", async () => {
  const [early, late] = ["timestamp '2024-01-31 23:30:00'", "timestamp '2025-03-02 00:10:00'"];
  const parts = ['hour', 'day', 'week', 'month', 'quarter', 'year'];
  const calls = [
    ...parts.flatMap((part) => [
      `dateadd('${part}', 1, early)`,
      `datediff(early, late, '${part}')`,
      `datediff(late, early, '${part}')`,
      `date_trunc('${part}', late)`,
    ]),
    `dateadd('day', -1, "date '2024-03-01'")`,
    "last_day(early, 'quarter')",
    'date(2024, 2, 29)',
    'hash(12)',
    'cast_bool_to_text(true)',
    `concat(["'a'", "'b'"])`,
    `position("'b'", "'abc'")`,
    `right("'abc'", 2)`,
    ...[2, -1, 3, 4].map((part) => `split_part("'a.b.'", "'.'", ${part})`),
    String.raw`string_literal('a\\n' ~ dbt.escape_single_quotes("'"))`,
    'array_concat(dbt.array_append(dbt.array_construct(), 1), dbt.array_construct([2, 3]))',
  ].map((call) => `{{ dbt.${call} }}`);
  const listed = (more) =>
    `(select {{ dbt.listagg('generated_number::' ~ dbt.type_string(), "'-'", 'order by generated_number desc'${more}) }} from ({{ dbt.generate_series(3) }}))`;
  const spine = `(select max(date_month) from ({{ dbt.date_spine('month', "date '2024-01-01'", "date '2024-04-01'") }}))`;
  const columns = [...calls, listed(''), listed(', 2'), spine].map(
    (value, index) => `cast(${value} as {{ dbt.type_string() }}) as c${index}`,
  );
  const root = tempDirectory({
    ...settings(),
    'dbt_project.yml': 'name: shop\nmodels: { +materialized: table }',
    'models/a.sql': `{% set early, late = "${early}", "${late}" %} select ${columns.join(',\n')}`,
    'models/a.yml': `sources: [{ name: main, tables: [{ name: a, loaded_at_field: c0, freshness: { warn_after: { count: 1, period: day } } }] }]`,
  });
  const { lakehouse, run, rows } = await openFolder(root);
  await run();
  const [step] = planWorkspace(await loadWorkspace(root), SPARK).steps;
  const spark = await lakehouse.openSpark();
  onTestFinished(() => spark.close());
  expect(await spark.rows(step.query.sql)).toEqual(await rows('from main.a'));
  await spark.defineView('main.a', `select ${early} as c0`);
  expect(await spark.count(step.tests[0].sql)).toBe(1);
});

test('an edit to the Spark branch alone rebuilds a table that Spark built', async () => {
  const model = (n) => ({ [MODEL]: `select {{ ${n} if target.type == 'spark' else 1 }} as n` });
  const { run, write, rows } = await openWorkspace({ ...settings(), ...model(1) });
  const outcome = async (request) => stepOf(await run(request), 'gold.a');
  expect(await outcome(SPARK)).toMatchObject({ status: 'built', engine: 'spark' });
  write(model(2));
  expect(await outcome({})).toMatchObject({ status: 'unchanged', engine: 'duckdb' });
  expect(await outcome(SPARK)).toMatchObject({ status: 'built', detail: 'its SQL or config changed' });
  expect(await rows('from gold.a')).toEqual([{ n: 2 }]);
  expect(await outcome(SPARK)).toMatchObject({ status: 'unchanged' });
});
