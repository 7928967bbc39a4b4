import { describe, expect, test } from 'vitest';
import { planOf } from '#support/workspace';

const gold = (name: string, pipeline = 'p') => `pipelines/${pipeline}/models/gold/${name}.sql`;
const containing = (text: string) => expect.stringContaining(text);
const named = (plan, name: string) => plan.steps.find((step) => step.name === name);

describe('the graph', () => {
  test('follows ref and source across pipelines', async () => {
    const plan = await planOf({
      [gold('report', 'a')]: "select * from {{ ref('clean') }}",
      'pipelines/b/pipeline.yml': 'sources:\n  raw:',
      'pipelines/b/models/silver/clean.sql': "select * from {{ source('bronze', 'raw') }}",
    });
    expect(plan.problems).toEqual([]);
    expect(plan.steps.map(({ name, needs }) => [name, needs])).toEqual([
      ['bronze.raw', []],
      ['silver.clean', ['bronze.raw']],
      ['gold.report', ['silver.clean']],
    ]);
    expect(named(plan, 'gold.report').query.sql).toBe('select * from "silver"."clean"');
  });

  test('sees refs inside macros, ephemeral models and is_incremental()', async () => {
    const plan = await planOf({
      [gold('a')]: 'select 1',
      [gold('b')]: 'select 1',
      [gold('e')]: "{{ config(materialized='ephemeral') }} select * from {{ first() }}",
      [gold('c')]: `{{ config(materialized='incremental') }} select * from {{ ref('e') }}
        {% if is_incremental() %} except from {{ ref('b') }} {% endif %}`,
      'pipelines/p/macros/m.sql': '{% macro first() %}{{ second() }}{% endmacro %}',
      'pipelines/p/macros/n.sql':
        "{# {% macro old() %} #}{% macro second() -%} {{ ref('a') }} {%- endmacro %}",
    });
    expect(plan.steps.map(({ name }) => name)).toEqual(['gold.a', 'gold.b', 'gold.c']);
    expect(named(plan, 'gold.c').inputs).toEqual(['gold.a', 'gold.b']);
  });

  test('explains a cycle', async () => {
    const { problems } = await planOf({
      [gold('a')]: "select *\nfrom {{ ref('b') }}",
      [gold('b')]: "from {{ ref('c') }}",
      [gold('c')]: "from {{ ref('a') }}",
    });
    expect(problems).toMatchObject([
      { file: gold('a'), line: 2, message: containing('gold.a -> gold.b -> gold.c -> gold.a') },
    ]);
  });

  test('explains an unknown ref, and leaves other pipelines sound', async () => {
    const plan = await planOf({
      [gold('orders')]: 'select 1',
      [gold('a')]: "select *\n\nfrom {{ ref('order') }}",
      [gold('fine', 'q')]: 'select 1',
    });
    expect(plan.problems).toMatchObject([{ file: gold('a'), line: 3, hint: 'Did you mean orders?' }]);
    expect(plan.pipelines.q.problems).toEqual([]);
  });

  test('a duplicate table name, in any letter case, stops both pipelines', async () => {
    const plan = await planOf({ [gold('a')]: 'select 1', [gold('A', 'q')]: 'select 2' });
    expect(plan.problems).toMatchObject([{ file: gold('A', 'q'), message: containing(gold('a')) }]);
    expect(plan.pipelines.p.problems).toEqual(plan.pipelines.q.problems);
  });

  test('a name in two schemas has to be qualified', async () => {
    const files = { [gold('a')]: 'select 1', 'pipelines/p/models/silver/a.sql': 'select 1' };
    const ambiguous = await planOf({ ...files, [gold('b')]: "from {{ ref('a') }}" });
    expect(ambiguous.problems[0].hint).toBe("Write ref('gold.a') or ref('silver.a').");
    expect(
      named(await planOf({ ...files, [gold('b')]: "from {{ ref('silver.a') }}" }), 'gold.b').inputs,
    ).toEqual(['silver.a']);
  });
});

describe('templates', () => {
  test.each([
    ['select\n{% if %}', 2, 'syntax error'],
    ['select\n\n{{ nope }}', 3, 'undefined value at "nope"'],
    ["select\n{{ var('k') }}", 2, 'no param "k"'],
    ["\n{{ env_var('TARN_UNSET') }}", 2, 'TARN_UNSET is not set'],
    ["\n{{ config(materialised='table') }}", 2, 'Unknown key "materialised"'],
    ["{{ config(materialized='incremental', incremental_strategy='merge') }}", 1, 'needs unique_key'],
    [
      '{% for i in range(9999) %}{% for j in range(9999) %}{% endfor %}{% endfor %}',
      1,
      'loops too many times',
    ],
  ])('%j is refused at line %i', async (text, line, message) => {
    const plan = await planOf({ [gold('a')]: text, [gold('b')]: 'select {{ 1 + 1 }}' });
    expect(plan.problems).toMatchObject([{ file: gold('a'), line, message: containing(message) }]);
    expect(named(plan, 'gold.b').query.sql).toBe('select 2');
  });

  test("an error in a macro is placed in the macro's file", async () => {
    const { problems } = await planOf({
      [gold('a')]: 'select {{ good() }}, {{ bad() }}',
      'pipelines/p/macros/m.sql':
        "{% macro good() %}\n1\n{% endmacro %}\n\n{% macro bad() %}\n{{ ref('x') }}\n{% endmacro %}",
    });
    expect(problems).toMatchObject([{ file: 'pipelines/p/macros/m.sql', line: 6 }]);
  });

  test('the literal filter keeps text as text', async () => {
    const plan = await planOf(
      {
        [gold('a')]:
          "select {{ var('x') | literal }}, {{ var('y', []) | literal }}, {{ [1, none, true] | literal }}",
      },
      { params: { x: "'; drop table t --{{ 1 }}" } },
    );
    expect(named(plan, 'gold.a').query.sql).toBe("select '''; drop table t --{{ 1 }}', NULL, 1, NULL, true");
  });

  test('the run date changes the rendering but not the definition', async () => {
    const files = { [gold('a')]: 'select {{ run_date | literal }}' };
    const [first, second] = await Promise.all(
      ['2025-01-01', '2025-01-02'].map(async (date) => named(await planOf(files, { date }), 'gold.a')),
    );
    expect(first.definition).toBe(second.definition);
    expect(first.rendering).not.toBe(second.rendering);
  });
});

describe('tests', () => {
  const relationship = (from: string, to: string) => `models:
  - name: ${from}
    columns:
      - name: id
        data_tests:
          - relationships: { to: "ref('${to}')", field: id }`;

  test('a test gates the table that it is declared on, which waits for the other', async () => {
    const plan = await planOf({
      [gold('a')]: 'select 1',
      [gold('z')]: 'select 1',
      'pipelines/p/models/s.yml': relationship('a', 'z'),
    });
    expect(plan.steps.map(({ name, needs, tests }) => [name, needs, tests.length])).toEqual([
      ['gold.z', [], 0],
      ['gold.a', ['gold.z'], 1],
    ]);
  });

  test('a test that reads a later table gates that one', async () => {
    const plan = await planOf({
      [gold('a')]: 'select 1',
      [gold('z')]: "from {{ ref('a') }}",
      'pipelines/p/models/s.yml': relationship('a', 'z'),
    });
    expect(plan.steps.map(({ tests }) => tests.length)).toEqual([0, 1]);
  });

  test.each([
    ['- name: a\n    data_tests:\n      - notnull', 4, 'no test "notnull"'],
    ['- name: a\n    tests:\n      - unique_combination: { cols: [x] }', 4, 'cannot be set up'],
    ['- name: b', 2, 'no model "b"'],
  ])('%j is refused at line %i', async (entry, line, message) => {
    const file = 'pipelines/p/models/s.yml';
    const { problems } = await planOf({ [gold('a')]: 'select 1', [file]: `models:\n  ${entry}` });
    expect(problems).toMatchObject([{ file, line, message: containing(message) }]);
  });
});
