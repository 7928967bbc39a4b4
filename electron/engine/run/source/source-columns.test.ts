import { describe, expect, it } from 'vitest';
import { openWorkspace, stepOf } from '#support/workspace';

const manifest = (more = '') => ({
  'pipelines/shop/pipeline.yml': `sources:
  sales:
    columns:
      - { name: total, data_type: DOUBLE }
      - { name: code, data_type: VARCHAR }
      - { name: day, data_type: DATE }
      - { name: tax, data_type: 'DECIMAL(9, 2)' }
${more}`,
});
const TYPES =
  'select typeof(columns(* exclude (one))) from (select 1 as one) left join (select total, code, day, tax from bronze.sales limit 0) on true';
const DECLARED = { total: 'DOUBLE', code: 'VARCHAR', day: 'DATE', tax: 'DECIMAL(9,2)' };

describe('declared columns', () => {
  it('exist when empty, outlast files that lack them, and turn to text for junk', async () => {
    const { run, rows, write } = await openWorkspace(manifest());
    await run();
    expect(await rows(TYPES)).toEqual([DECLARED]);

    write({
      'inbox/shop/a.csv': 'other,total\n1,\n2,\n',
      'inbox/shop/b.json': '[{"total": 3, "code": 7, "day": "2025-01-02", "tax": 1.5}, {"code": {"a": 1}}]',
    });
    await run();
    expect(await rows(TYPES)).toEqual([DECLARED]);
    expect(await rows('select code from bronze.sales where code is not null order by 1')).toEqual([
      { code: '7' },
      { code: '{"a":1}' },
    ]);

    write({ 'inbox/shop/c.csv': 'total,tax\ntbc,1.005\n' });
    expect((await run()).status).toBe('success');
    expect(await rows('select total, tax from bronze.sales where tax is not null order by 1')).toEqual([
      { total: '3.0', tax: '1.50' },
      { total: 'tbc', tax: '1.005' },
    ]);
  });

  it('feed add_columns and partition_by, which can be added later', async () => {
    const { run, rows, write, lakehouse } = await openWorkspace(manifest());
    await run();
    const added = '    add_columns: { twice: total * 2, loaded: cast(_loaded_at as date) }\n';
    write(manifest(`${added}    partition_by: [loaded]`));
    await run();
    expect(await rows('select twice, loaded from bronze.sales')).toEqual([]);

    write({ 'inbox/shop/a.csv': 'total,twice\n4,own\n' });
    await run();
    expect(await rows('select twice, twice_2 from bronze.sales')).toEqual([{ twice: 8, twice_2: 'own' }]);
    expect((await lakehouse.lake.table('bronze.sales').latest()).partitionBy).toEqual(['loaded']);

    write(manifest(added));
    const step = stepOf(await run(), 'bronze.sales');
    expect(step.status).toBe('unchanged');
    expect(step.warnings[0].message).toContain('stays partitioned by loaded');

    write(manifest('    add_columns: { bad: nope + 1 }'));
    expect(stepOf(await run(), 'bronze.sales').error.message).toMatch(/cannot compute "bad".*nope/);
  });
});
