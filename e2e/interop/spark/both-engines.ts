import { appendFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { expectSameTables, tablesOf, type Allowances } from '#support/spark/compare-lakes';
import { tempDirectory } from '#support/fixtures';
import { sparkUrl } from '#support/spark/url';
import { openFolder, stepOf } from '#support/workspace';
import type { Engine } from '../../../electron/engine/engines.ts';
import { createWorkspace } from '../../../electron/engine/run/sample/create-workspace.ts';
import { REBUILT_MARK } from '../../../electron/engine/run/model/marks.ts';
import type { RunRequest } from '../../../electron/engine/run/prepare.ts';

type Workspace = Awaited<ReturnType<typeof openFolder>>;
type InboxFiles = Record<string, string | Uint8Array>;

interface Scenario {
  pipeline: string;
  sample?: boolean;
  first: InboxFiles;
  later: InboxFiles;
  /** How many rows the later files alone make these tables write. */
  laterRows: Record<string, number>;
  allowances: Allowances;
  /** The steps that stay on DuckDB when Spark is asked for. */
  local?: string[];
}

/** What has been dropped into a workspace's inbox. */
export function inboxFiles({ root }: { root: string }, pipeline: string): InboxFiles {
  const inbox = join(root, 'inbox', pipeline);
  const names = readdirSync(inbox, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => statSync(join(inbox, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(inbox, name))]));
}

export async function sparkWorkspace(pipeline: string, sample = false) {
  const root = tempDirectory();
  await createWorkspace(root, { templates: [pipeline], sample });
  appendFileSync(join(root, 'tarn.yml'), `\nspark: { url: "${sparkUrl()}" }\n`);
  return openFolder(root);
}

/** A run that succeeds, and in which every step that wrote rows did so on this engine, but for the `local` ones. */
export async function runOn(
  workspace: Workspace,
  engine: Engine,
  request: RunRequest = {},
  local: string[] = [],
) {
  const run = await workspace.run({ ...request, engine });
  expect(run.steps.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(run.status).toBe('success');
  const elsewhere = run.steps.filter((step) => step.rows > 0 && step.engine !== engine);
  expect(elsewhere.map(({ name }) => name).toSorted()).toEqual(local.toSorted());
  return run;
}

/** A test's rows come in no set order. */
const verdicts = (run) =>
  run.steps.map(({ name, status, tests }) => ({
    name,
    status,
    tests: tests.map((test) => [
      test.name,
      test.status,
      test.failures,
      test.problems.map(({ message }) => message).toSorted(),
    ]),
  }));

async function rebuiltAt({ lakehouse }: Workspace, tables: string[]) {
  const snapshots = await Promise.all(tables.map((name) => lakehouse.lake.table(name).latest()));
  return snapshots.map((snapshot) => snapshot?.marks.get(REBUILT_MARK));
}

/** Each engine builds a lake from the first files, and the other one adds the later files. DuckDB alone is the reference. */
export async function expectEnginesAgree({
  pipeline,
  sample,
  first,
  later,
  laterRows,
  allowances,
  local = [],
}: Scenario) {
  const open = () => sparkWorkspace(pipeline, sample);
  const [reference, byDuckdb, bySpark] = [await open(), await open(), await open()];
  const drop = (files: InboxFiles) => {
    const placed = Object.entries(files).map(([name, content]) => [`inbox/${pipeline}/${name}`, content]);
    for (const workspace of [reference, byDuckdb, bySpark]) workspace.write(Object.fromEntries(placed));
  };

  drop(first);
  const built = await runOn(reference, 'duckdb');
  const tables = tablesOf(built, 'staging', 'silver', 'gold');
  await runOn(byDuckdb, 'duckdb');
  expect(verdicts(await runOn(bySpark, 'spark', {}, local))).toEqual(verdicts(built));
  await expectSameTables(bySpark, reference, tables, allowances);

  drop(later);
  const continued = await runOn(reference, 'duckdb');
  const localAgain = local.filter((name) => stepOf(continued, name).rows > 0);
  for (const [workspace, engine] of [
    [bySpark, 'duckdb'],
    [byDuckdb, 'spark'],
  ] as const) {
    const before = await rebuiltAt(workspace, tables);
    const run = await runOn(workspace, engine, {}, engine === 'spark' ? localAgain : []);
    expect(verdicts(run)).toEqual(verdicts(continued));
    expect(await rebuiltAt(workspace, tables)).toEqual(before);
    expect(Object.fromEntries(run.steps.map(({ name, rows }) => [name, rows]))).toMatchObject(laterRows);
    await expectSameTables(workspace, reference, tables, allowances);
  }
}
