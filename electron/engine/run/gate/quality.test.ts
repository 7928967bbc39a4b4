import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { dryRun } from '../forecast.ts';
import { selectKeptRows } from './kept-rows.ts';
import { testPublished } from './table-tests.ts';

const model = (name: string) => `pipelines/p/models/${name}.sql`;
const testsOfN = (tests: string) => ({
  'pipelines/p/models/schema.yml': `models: [{name: x, columns: [{name: n, tests: [${tests}]}]}]`,
});

describe('tests', () => {
  it('keep a bounded number of the rows that were refused, exactly', async () => {
    const { run, rows, write, root } = await openWorkspace({
      [model('silver/x')]: 'select 1 as n',
      [model('gold/y')]: "from {{ ref('x') }}",
      ...testsOfN('not_null'),
    });
    await run();
    write({
      [model('silver/x')]: 'select null::int as n, 9007199254740993::hugeint as big from range(1500)',
    });
    const failed = await run();
    expect(statuses(failed)).toEqual({ 'silver.x': 'failed', 'gold.y': 'skipped' });
    expect(await rows('from silver.x')).toEqual([{ n: 1 }]);
    expect(stepOf(failed, 'silver.x').tests).toMatchObject([{ failures: 1500, kept: { rows: 1000 } }]);
    const kept = await selectKeptRows(root, { runId: failed.id, table: 'silver.x', test: 'not_null_x_n' });
    expect(await rows(`select big, count(*) as n from (${kept}) group by all`)).toEqual([
      { big: '9007199254740993', n: 1000 },
    ]);
    await expect(selectKeptRows(root, { runId: '../x', table: '', test: '' })).rejects.toThrow('no run');
  });

  it("follow dbt's config, and may be defined in tests/generic", async () => {
    const { run } = await openWorkspace({
      [model('silver/x')]: 'select range as n from range(10)',
      'pipelines/p/tests/generic/odd.sql':
        '{% test odd(model, column_name) %}from {{ model }} where {{ column_name }} % 2 = 0{% endtest %}',
      ...testsOfN(
        [
          "odd: {error_if: '> 5', warn_if: '> 4'}",
          "odd: {config: {error_if: '> 9', warn_if: '> 5'}}",
          "odd: {config: {severity: warn, where: 'n < 3', store_failures: false}}",
          'odd: {config: {limit: 3}}',
          'odd: {enabled: false}',
          "odd: {error_if: '+ 1'}",
        ].join(', '),
      ),
    });
    const { tests } = stepOf(await run(), 'silver.x');
    expect(tests.map(({ status, failures, kept }) => [status, failures, kept?.rows])).toEqual([
      ['warn', 5, 5],
      ['pass', 5, undefined],
      ['warn', 2, undefined],
      ['fail', 3, 3],
      ['error', 0, undefined],
    ]);
  });

  it('judge freshness by the age of the newest row', async () => {
    const source = (name: string, hours: number) => `
  ${name}:
    loaded_at_field: _loaded_at - to_hours(${hours})
    freshness: { warn_after: 12h, error_after: { count: 1, period: day } }`;
    const { run } = await openWorkspace({
      'pipelines/p/pipeline.yml': `sources:${source('a', 11)}${source('b', 13)}${source('c', 25)}`,
      'inbox/p/1.csv': 'id,n\n1,1\n',
    });
    const tests = (await run()).steps.flatMap((step) => step.tests);
    expect(tests.map(({ status }) => status)).toEqual(['pass', 'warn', 'fail']);
    expect(tests[2]?.problems[0]).toMatchObject({
      line: 10,
      message: expect.stringContaining('25.0 hours ago'),
    });
  });

  it('run again when they read the clock', async () => {
    const { run } = await openWorkspace({
      [model('silver/x')]: 'select 1 as n',
      // It always passes, with a count that tells one evaluation from the next.
      'pipelines/p/tests/clock.sql':
        "{{ config(error_if='< 0', warn_if='< 0') }} from {{ ref('x') }}, range(epoch_ms(now()) % 1000000)",
    });
    const first = stepOf(await run(), 'silver.x');
    await sleep(2);
    const second = stepOf(await run(), 'silver.x');
    expect([second.status, second.tests[0]?.status]).toEqual(['unchanged', 'pass']);
    expect(second.tests[0]?.failures).not.toBe(first.tests[0]?.failures);
  });
});

describe('selectors and dry runs', () => {
  const files = {
    'pipelines/p/pipeline.yml': 'sources: { raw: {} }',
    [model('silver/x')]: "{{ config(tags='daily') }} select count(*) as n from {{ source('bronze', 'raw') }}",
    [model('gold/y')]: "from {{ ref('x') }}",
    [model('gold/off')]: "{{ config(enabled=false) }} from {{ ref('gone') }}",
    ...testsOfN('not_null, unique: {tags: slow}'),
  };

  it('pick by tag, path and source, and exclude', async () => {
    const { run, lakehouse } = await openWorkspace(files);
    await run();
    const picked = async (select: string) =>
      (await dryRun(lakehouse, { select: [select] })).map(({ name }) => name);
    expect(await picked('tag:daily+')).toEqual(['silver.x', 'gold.y']);
    expect(await picked('path:models/gold/')).toEqual(['gold.y']);
    expect(await picked('source:bronze.raw+1')).toEqual(['bronze.raw', 'silver.x']);
    expect(await picked('!source:* !tag:none !y')).toEqual(['silver.x']);
    await expect(picked('state:modified')).rejects.toThrow('not a selector');
    const tested = async (select: string) =>
      (await testPublished(lakehouse, { select: [select] })).map(({ name }) => name);
    expect(await tested('tag:slow')).toEqual(['unique_x_n']);
    expect(await tested('+y !tag:slow')).toEqual(['not_null_x_n']);
  });

  it('say what would run and why, and write nothing', async () => {
    const { run, write, lakehouse, root } = await openWorkspace(files);
    await run();
    write({ 'inbox/p/1.csv': 'a,b\n1,2\n', [model('gold/y')]: "select n + 1 as n from {{ ref('x') }}" });
    const before = readdirSync(root, { recursive: true });
    expect(await dryRun(lakehouse, {})).toEqual([
      { name: 'bronze.raw', action: 'load', reason: '1.csv is not loaded' },
      { name: 'silver.x', action: 'update', reason: 'bronze.raw will change' },
      { name: 'gold.y', action: 'rebuild', reason: 'its SQL or config changed' },
    ]);
    expect(readdirSync(root, { recursive: true })).toEqual(before);
  });
});
