import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { openWorkspace, statuses } from '#support/workspace';
import { compactTable } from '../lake/compaction/compact.ts';

test('steps compact their tables, and nothing downstream can tell', async () => {
  const { root, lakehouse, write, run, rows } = await openWorkspace({
    'pipelines/p/pipeline.yml': 'sources: { events: {} }',
    'pipelines/p/models/silver/copy.sql': `{{ config(materialized='incremental') }}
      select n from {{ changes(source('bronze', 'events')) }}`,
    'pipelines/p/tests/positive.sql': "from {{ ref('copy') }} where n < 0",
  });
  const [bronze, silver] = ['bronze.events', 'silver.copy'].map((name) => lakehouse.lake.table(name));
  vi.spyOn(silver, 'stageCompaction').mockRejectedValueOnce(new Error('The disk is full.'));
  const numbers = Array.from({ length: 12 }, (_, n) => ({ n }));
  for (const { n } of numbers) {
    write({ [`inbox/p/events-${n}.csv`]: `n\n${n}\n` });
    expect((await run()).status).toBe('success');
  }
  expect((await bronze.history()).filter(({ operation }) => operation === 'compact')).toMatchObject([
    { version: 10 },
  ]);
  expect((await silver.history()).filter(({ operation }) => operation === 'compact')).toMatchObject([
    { version: 11 },
  ]);
  expect(await rows('select n::int as n from silver.copy')).toEqual(numbers);

  const verdict = () => readFileSync(join(root, '.tarn/tests/silver.copy.json'), 'utf8');
  const before = verdict();
  for (const table of [bronze, silver]) {
    const compaction = await lakehouse.database.withSession((session) =>
      compactTable(table, session, { scope: 'all' }),
    );
    expect(compaction.outcome).toBe('compacted');
  }
  expect(statuses(await run())).toEqual({ 'bronze.events': 'unchanged', 'silver.copy': 'unchanged' });
  expect(verdict()).toBe(before);
});
