import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { bindQuery } from '../../query/bind-tables.ts';
import { withDashboardSession } from '../../query/dashboard/session.ts';
import { listTables } from '../../query/list-tables.ts';

const model = (name: string) => `pipelines/p/models/${name}.sql`;
const VIEW = "{{ config(materialized='view') }}";

describe('a view', () => {
  const files = {
    [model('silver/base')]: 'select * from (values (1), (2)) t(n)',
    [model('staging/twice')]:
      "{{ config(materialized='ephemeral') }} select n * 2 as n from {{ ref('base') }};",
    [model('silver/seen')]: `${VIEW} select n from {{ ref('twice') }} -- doubled`,
    [model('gold/total')]: "select sum(n)::int as total from {{ ref('seen') }}",
    'pipelines/p/models/silver/schema.yml': 'models: [{name: seen, columns: [{name: n, tests: [not_null]}]}]',
  };

  it('holds no rows, is gated, and passes on changes to its SQL and to the tables behind it', async () => {
    const { run, rows, write, root, lakehouse } = await openWorkspace(files);
    await run();
    expect(readdirSync(join(root, 'lake/silver/seen'))).toEqual(['_tarn_view.json']);
    expect(await listTables(lakehouse.lake)).toContainEqual(
      expect.objectContaining({
        name: 'silver.seen',
        kind: 'view',
        columns: [{ name: 'n', type: 'INTEGER' }],
      }),
    );
    const tile = await withDashboardSession(lakehouse, async (session) => {
      const { sql, tables } = await bindQuery(session, lakehouse.lake, 'select max(n) as n from silver.seen');
      return { tables, rows: await session.rows(sql) };
    });
    expect(tile).toEqual({ tables: ['silver.base', 'silver.seen'], rows: [{ n: 4 }] });
    expect(new Set(Object.values(statuses(await run())))).toEqual(new Set(['unchanged']));

    write({ [model('silver/base')]: 'select 5 as n' });
    expect(statuses(await run())).toMatchObject({ 'silver.seen': 'unchanged', 'gold.total': 'built' });
    expect(await rows('from gold.total')).toEqual([{ total: 10 }]);

    write({ [model('silver/seen')]: `${VIEW} select n + 1 as n from {{ ref('base') }}` });
    await run();
    expect(await rows('from gold.total')).toEqual([{ total: 6 }]);

    write({ [model('silver/seen')]: `${VIEW} select null::int as n from {{ ref('base') }}` });
    expect(statuses(await run())).toMatchObject({ 'silver.seen': 'failed', 'gold.total': 'skipped' });
    expect(await rows('from silver.seen')).toEqual([{ n: 6 }]);
  });

  it('leaves no twin when it becomes a table or a table becomes it', async () => {
    const { run, rows, write, root } = await openWorkspace({ [model('gold/x')]: 'select 1 as n' });
    await run();
    write({ [model('gold/x')]: `${VIEW} select 2 as n` });
    await run();
    expect(await rows('from gold.x')).toEqual([{ n: 2 }]);
    const left = readdirSync(join(root, 'lake/gold/x'), { recursive: true, withFileTypes: true });
    expect(left.filter((entry) => entry.isFile()).map(({ name }) => name)).toEqual(['_tarn_view.json']);
    write({ [model('gold/x')]: 'select 3 as n' });
    await run();
    expect(await rows('from gold.x')).toEqual([{ n: 3 }]);
    expect(existsSync(join(root, 'lake/gold/x/_tarn_view.json'))).toBe(false);
  });

  it('stores no secret', async () => {
    vi.stubEnv('SALT_KEY', 'not-for-the-lake');
    onTestFinished(() => void vi.unstubAllEnvs());
    const { run, lakehouse } = await openWorkspace({
      [model('gold/x')]: `${VIEW} select md5('{{ env_var("SALT_KEY") }}') as n`,
    });
    expect(stepOf(await run(), 'gold.x').error?.message).toContain('holds a secret');
    expect(await lakehouse.lake.tables()).toEqual([]);
  });

  it('is checked when read, and mended by a run', async () => {
    const { run, rows, write, root } = await openWorkspace({ [model('gold/x')]: `${VIEW} select 1 as n` });
    await run();
    const file = 'lake/gold/x/_tarn_view.json';
    const stored = JSON.parse(readFileSync(join(root, file), 'utf8'));
    for (const [change, message] of [
      [{ sql: 'select 1); create table t as (select 1' }, 'The view gold.x cannot be read'],
      [{ sql: "from query('select 1')" }, 'query() cannot run here'],
      [{ inputs: ['gold.x'] }, 'cycle'],
      [{ sql: 1 }, 'damaged'],
    ] as const) {
      write({ [file]: JSON.stringify({ ...stored, ...change }) });
      await expect(rows('from gold.x')).rejects.toThrow(message);
    }
    await run();
    expect(await rows('from gold.x')).toEqual([{ n: 1 }]);
  });
});

describe('a seed', () => {
  const seed = 'pipelines/p/seeds/places.csv';

  it('keeps codes as text, takes column_types, and fails whole on a bad line or value', async () => {
    const { run, rows, write } = await openWorkspace({
      [seed]: 'zip,code,price,n\n10115,7,5,1\n01067,8,19.99,2\n',
      'pipelines/p/seeds/seeds.yml':
        'seeds: [{name: places, config: {column_types: {code: varchar, price: "decimal(9,2)"}}, columns: [{name: zip, tests: [unique]}]}]',
      [model('gold/x')]: "from {{ ref('places') }}",
    });
    expect(stepOf(await run(), 'seeds.places').tests).toMatchObject([{ status: 'pass' }]);
    const expected = [
      { zip: '10115', code: '7', price: 5, n: 1 },
      { zip: '01067', code: '8', price: 19.99, n: 2 },
    ];
    expect(await rows('from gold.x')).toEqual(expected);
    expect(statuses(await run())).toEqual({ 'seeds.places': 'unchanged', 'gold.x': 'unchanged' });

    write({ [seed]: 'zip,code,price,n\n1,2,3,4\n1,2,3,4,5\n' });
    expect(stepOf(await run(), 'seeds.places').error).toMatchObject({ file: seed, line: 3 });
    write({ [seed]: 'zip,code,price,n\n1,2,3.456,4\n' });
    expect(stepOf(await run(), 'seeds.places').error?.message).toContain('Row 1 has "3.456" for price');
    expect(await rows('from seeds.places')).toEqual(expected);
    write({ [seed]: 'zip,code,price,n\n' });
    await run();
    expect(await rows('from gold.x')).toEqual([]);
  });
});

describe('a snapshot', () => {
  const people = (values: string, more = '') => ({
    [model('silver/people')]:
      `select id, city, day::timestamp as seen${more} from (values ${values}) t(id, city, day)`,
  });
  const block = (config: string, columns = '*') => ({
    'pipelines/p/snapshots/past.sql': `{% snapshot past %}{{ config(unique_key='id', ${config}) }}
select ${columns} from {{ ref('people') }}{% endsnapshot %}`,
  });

  it('follows timestamps, and outlives a change of SQL and a full refresh', async () => {
    const config = "strategy='timestamp', updated_at='seen'";
    const { run, rows, write } = await openWorkspace({
      ...people("(1, 'Graz', '2025-01-01'), (2, 'Linz', '2025-01-01')"),
      ...block(config),
    });
    await run();
    write({
      ...people("(1, 'Wien', '2025-02-01'), (3, 'Wels', '2025-01-15')"),
      ...block(config, '*, 7 as extra'),
    });
    await run({ fullRefresh: true });
    const history = `select id, city, extra, dbt_valid_from::date as since, dbt_valid_to::date as until,
      dbt_scd_id = md5(id || '|' || seen) and dbt_updated_at = seen as sound from snapshots.past order by id, since`;
    const expected = [
      { id: 1, city: 'Graz', extra: null, since: '2025-01-01', until: '2025-02-01', sound: true },
      { id: 1, city: 'Wien', extra: 7, since: '2025-02-01', until: null, sound: true },
      { id: 2, city: 'Linz', extra: null, since: '2025-01-01', until: null, sound: true },
      { id: 3, city: 'Wels', extra: 7, since: '2025-01-15', until: null, sound: true },
    ];
    expect(await rows(history)).toEqual(expected);

    write(people("(1, 'a', '2025-03-01'), (1, 'b', '2025-03-02')"));
    expect(stepOf(await run(), 'snapshots.past').error?.message).toContain('same key: id = 1');
    expect(await rows(history)).toEqual(expected);
  });

  it.each([
    ['invalidate', ['1 Graz closed', '1 Wien open', '2 Linz closed', '2 Linz open']],
    ['new_record', ['1 Graz closed', '1 Wien open', '2 Linz closed', '2 Linz closed', '2 Linz open']],
  ])('checks all columns, with hard deletes as %s', async (deletes, expected) => {
    const { run, rows, write } = await openWorkspace({
      ...people("(1, 'Graz', '2025-01-01'), (2, 'Linz', '2025-01-01')"),
      'pipelines/p/snapshots/past.yml': `snapshots: [{name: past, relation: "ref('people')", config: {schema: kept, unique_key: id, strategy: check, check_cols: all, hard_deletes: ${deletes}}}]`,
    });
    await run();
    write(people("(1, 'Wien', '2025-01-01')"));
    await run();
    write(people("(1, 'Wien', '2025-01-01'), (2, 'Linz', '2025-01-01')"));
    await run();
    const found = await rows(
      "select concat_ws(' ', id, city, if(dbt_valid_to is null, 'open', 'closed')) as line from kept.past order by id, dbt_valid_from",
    );
    expect(found).toEqual(expected.map((line) => ({ line })));
  });
});
