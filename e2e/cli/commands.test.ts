import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cliPath, tarn, tarnJson } from '#support/cli';
import { tempDirectory } from '#support/fixtures';
import { writeFiles } from '#support/temp';
import { tempWorkspace } from '#support/workspace';

const model = 'pipelines/p/models/gold/a.sql';

test('run, then inspect with sql, tables, history and runs', async () => {
  const root = tempWorkspace({
    [model]: `from (values (1, 'a,"b"', date '2025-03-04'), (2, '', null)) t(n, s, d)`,
  });
  const run = await tarnJson(root, ['run', '--json']);
  expect(run).toMatchObject({
    status: 'success',
    steps: [{ name: 'gold.a', status: 'built', rows: 2, ms: expect.any(Number) }],
  });
  expect(run.run_id).toMatch(/^p-\d{8}-\d{6}$/);

  const output = join(root, 'out.json');
  const [csv, table, tables, history, runs] = await Promise.all([
    tarn(root, ['sql', 'from gold.a order by n', '--format', 'csv']),
    tarn(root, ['sql', 'select n, s || chr(27) as s from gold.a where n = 2']),
    tarnJson(root, ['tables', '--json']),
    tarnJson(root, ['history', 'gold.a', '--json']),
    tarn(root, ['runs']),
    tarn(
      root,
      [
        'sql',
        "select d, timestamptz '2025-01-01 00:00:00+00' as t from gold.a where n = 1",
        '--output',
        output,
      ],
      { TZ: 'Asia/Tokyo' },
    ),
  ]);
  expect(csv.stdout).toBe('n,s,d\n1,"a,""b""",2025-03-04\n2,"",\n');
  expect(table.stdout).toBe('n  s\n─  ────\n2  \\x1b\n(1 row)\n');
  expect(tables).toMatchObject([{ name: 'gold.a', rows: 2, version: 0 }]);
  expect(history).toMatchObject([{ version: 0, rows_added: 2, run_id: run.run_id }]);
  expect(runs.stdout).toContain(run.run_id);
  expect(JSON.parse(readFileSync(output, 'utf8'))).toEqual([{ d: '2025-03-04', t: '2025-01-01T00:00:00Z' }]);
});

test('exit codes tell failure from wrong usage, and errors go to stderr', async () => {
  const root = tempWorkspace({ [model]: 'select\n  nope', 'pipelines/p/tests/t.sql': "from {{ ref('a') }}" });
  const cases = [
    [['run', '--json'], 1, `${model}:2:3`],
    [['test'], 1, 'gold.a has not been built yet'],
    [['sql', 'create table t (n int)'], 1, 'Only a single SELECT'],
    [['history', 'gold.none'], 1, 'There is no table gold.none'],
    [['run', 'q'], 2, 'There is no pipeline "q"'],
    [['run', '--param', 'k'], 2, 'name=value'],
    [['sql', 'select 1', '--format', 'xml'], 2, 'table, csv, json'],
    [['rn'], 2, 'Did you mean run'],
    [['run', '--help'], 0, ''],
  ] as const;
  const outcomes = await Promise.all(cases.map(([args]) => tarn(root, [...args])));
  expect(outcomes).toMatchObject(
    cases.map(([, code, text]) => ({ code, stderr: expect.stringContaining(text) })),
  );
  expect(JSON.parse(outcomes[0].stdout).status).toBe('failed');
});

test('init keeps what is in the folder, and refuses to overwrite a workspace', async () => {
  const root = tempDirectory({ '.gitignore': 'mine' });
  const args = ['init', root, '--template', 'weather', '--no-sample'];
  expect((await tarn('.', ['init', root, '--template', 'wether'])).stderr).toContain('Did you mean weather?');
  expect(existsSync(join(root, 'pipelines'))).toBe(false);
  expect((await tarn('.', args)).code).toBe(0);
  expect(readdirSync(join(root, 'inbox/weather'))).toEqual([]);
  expect(readFileSync(join(root, '.gitignore'), 'utf8')).toMatch(/^mine\n\.tarn\/\n/);
  expect(await tarn('.', args)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already has tarn.yml'),
  });
});

test.each([
  ['SIGINT', 'cancelled'],
  ['SIGKILL', 'interrupted'],
] as const)('a run ended by %s is logged as %s, and needs no unlocking', async (signal, status) => {
  const root = tempWorkspace({ [model]: 'select sum(hash(range) % 2) as n from range(1000000000000)' });
  const child = spawn(process.execPath, [cliPath, 'run', '-w', root], { stdio: 'ignore' });
  const exit = once(child, 'exit');
  const started = () =>
    readdirSync(root, { recursive: true }).some((path) => String(path).endsWith('run.json'));
  try {
    await expect.poll(started, { timeout: 30_000 }).toBe(true);
  } finally {
    child.kill(signal);
  }
  await exit;
  writeFiles(root, { [model]: 'select 1 as n' });
  expect((await tarn(root, ['run'])).code).toBe(0);
  expect((await tarnJson(root, ['runs', '--json'])).map((run) => run.status)).toEqual(['success', status]);
});

test('a run finishes when nobody reads its progress any more', async () => {
  const root = tempWorkspace({
    [model]: 'select 1 as n',
    'pipelines/p/models/gold/b.sql': "select n from {{ ref('a') }}",
  });
  const child = spawn(process.execPath, [cliPath, 'run', '-w', root]);
  child.stderr.destroy();
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(await tarnJson(root, ['sql', 'from gold.b', '--format', 'json'])).toEqual([{ n: 1 }]);
});
