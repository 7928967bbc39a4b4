import { describe, expect, it } from 'vitest';
import { openWorkspace, stepOf } from '#support/workspace';
import { listTables } from '../../query/list-tables.ts';

const MODEL = 'pipelines/p/models/silver/x.sql';
const incremental = (config: string, sql: string) => ({
  [MODEL]: `{{ config(materialized='incremental', ${config}) }}\n${sql}`,
});
const SOURCE = { 'pipelines/p/pipeline.yml': 'sources: { raw: {} }' };
const CHANGES = "{{ changes(source('bronze', 'raw')) }}";

describe('an incremental model', () => {
  it('takes late rows and rows with a time already seen, once each', async () => {
    const { run, rows, write } = await openWorkspace({
      ...SOURCE,
      ...incremental('', `select id from ${CHANGES}`),
      'inbox/p/1.csv': 'id,at\n1,2025-01-01 10:00:00\n2,2025-01-01 10:05:00\n',
    });
    await run();
    write({ 'inbox/p/2.csv': 'id,at\n3,2025-01-01 10:02:00\n4,2025-01-01 10:05:00\n' });
    await run();
    await run();
    expect(await rows('select list(id order by id) as ids from silver.x')).toEqual([{ ids: [1, 2, 3, 4] }]);
  });

  it('merges a NULL key into one row, widens and adds columns, and rebuilds when its SQL changes', async () => {
    const select = `select columns('^[a-z]') from ${CHANGES}`;
    const { run, rows, write } = await openWorkspace({
      ...SOURCE,
      ...incremental("unique_key=['id', 'shop']", select),
      'inbox/p/1.csv': 'id,shop,price\n1,,9\n2,a,9\n',
    });
    await run();
    write({ 'inbox/p/2.csv': 'id,shop,price,coupon\n1,,9.75,X\n' });
    await run();
    expect(await rows('from silver.x order by id')).toEqual([
      { id: 1, shop: null, price: 9.75, coupon: 'X' },
      { id: 2, shop: 'a', price: 9, coupon: null },
    ]);
    write(incremental("unique_key=['id', 'shop']", `${select} where id = 2`));
    expect(stepOf(await run(), 'silver.x').detail).toBe('its SQL or config changed');
    expect(await rows('select id from silver.x')).toEqual([{ id: 2 }]);
  });

  it('rewrites only the file that a merge touches, though the table has no partitions', async () => {
    const sql =
      'select range as id, {{ 1 if is_incremental() else 0 }} as n from range({{ 1 if is_incremental() else 800000 }})';
    const { run, rows, lakehouse } = await openWorkspace(
      incremental("unique_key='id'", `${sql} -- {{ run_date if is_incremental() else '' }}`),
    );
    const files = async () => (await lakehouse.lake.table('silver.x').latest())?.files ?? [];
    await run();
    const before = await files();
    await run({ date: '2025-01-02' });
    const after = (await files()).map(({ path }) => path);
    const rewritten = before.filter(({ path }) => !after.includes(path));
    expect(rewritten.map((file) => file.rows < 400_000)).toEqual([true]);
    expect(await rows('select count(*) as n, sum(n) as merged from silver.x')).toEqual([
      { n: 800_000, merged: 1 },
    ]);
  });

  it('deletes the changed_keys that are left with no rows', async () => {
    const { run, rows, write } = await openWorkspace({
      ...SOURCE,
      [MODEL]: `{% set touched %}select id from ${CHANGES}{% endset %}
{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key='id', changed_keys=touched) }}
select id from ${CHANGES} where kept`,
      'inbox/p/1.csv': 'id,kept\n1,true\n2,true\n',
    });
    await run();
    write({ 'inbox/p/2.csv': 'id,kept\n1,false\n' });
    await run();
    expect(await rows('from silver.x')).toEqual([{ id: 2 }]);
  });

  it.each(["merge_update_columns=['b']", "merge_exclude_columns='a'"])('merges by %s', async (config) => {
    const { run, rows, write } = await openWorkspace({
      ...SOURCE,
      ...incremental(`unique_key='id', ${config}`, `select id, a, b from ${CHANGES}`),
      'inbox/p/1.csv': 'id,a,b\n1,1,1\n',
    });
    await run();
    write({ 'inbox/p/2.csv': 'id,a,b\n1,2,2\n2,2,2\n' });
    await run();
    expect(await rows('from silver.x order by id')).toEqual([
      { id: 1, a: 1, b: 2 },
      { id: 2, a: 2, b: 2 },
    ]);
  });

  it('keeps the history of earlier windows, and is stale while its SQL differs', async () => {
    const windowed = (value: number) =>
      incremental("unique_key='day'", `select {{ var('day', 1) }} as day, ${value} as n`);
    const { run, rows, write, lakehouse } = await openWorkspace(windowed(0));
    const isStale = async () => (await listTables(lakehouse.lake))[0]?.stale;
    await run();
    expect(stepOf(await run({ params: { day: 2 } }), 'silver.x').warnings).toEqual([]);
    write(windowed(9));
    await run({ params: { day: 3 } });
    const again = stepOf(await run({ params: { day: 3 } }), 'silver.x');
    expect([again.status, again.warnings.length, await isStale()]).toEqual(['unchanged', 1, true]);
    expect(await rows('select list(n order by day) as n from silver.x')).toEqual([{ n: [0, 0, 9] }]);
    await run({ fullRefresh: true });
    expect([await rows('from silver.x'), await isStale()]).toEqual([[{ day: 1, n: 9 }], false]);
  });

  it('keeps its rows when only its is_incremental() branch is edited', async () => {
    const next = (n: number) =>
      incremental('', `select {% if is_incremental() %}${n}{% else %}0{% endif %} as n`);
    const { run, rows, write } = await openWorkspace(next(1));
    await run();
    write(next(2));
    await run();
    expect(await rows('from silver.x order by n')).toEqual([{ n: 0 }, { n: 2 }]);
  });

  it('is never wiped with full_refresh=false', async () => {
    const { run, rows, write } = await openWorkspace(incremental('full_refresh=false', 'select 1 as n'));
    await run();
    write(incremental('full_refresh=false', 'select 2 as n'));
    expect(stepOf(await run({ fullRefresh: true }), 'silver.x').warnings[0]?.message).toContain('is stale');
    write({ [MODEL]: "{{ config(materialized='view') }} select 3 as n" });
    expect(stepOf(await run(), 'silver.x').status).toBe('failed');
    expect(await rows('from silver.x order by n')).toEqual([{ n: 1 }, { n: 2 }]);
  });
});
