import { readsClock, readsFiles, readsTimeOfDay } from '../../plan/outside-reads.ts';
import type { Step } from '../../plan/step.ts';
import { isView, pinTables } from '../../query/pinned.ts';
import { isExternal } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import type { Prepared } from '../prepare.ts';
import type { RunRecord } from '../record/run-record.ts';

/** For how long a run would end the same way again, if no file and no variable changed. */
export type Lifetime = 'none' | 'today' | 'unlimited';

export async function lifetimeOf(
  run: RunRecord,
  { workspace, steps, idle }: Prepared,
  { lake }: Lakehouse,
): Promise<Lifetime> {
  // A dbt project's templates can read the clock, and its profile may be anywhere.
  if (!isQuiet(run) || workspace.pipelines.some(({ dbt }) => dbt)) return 'none';
  if ([...steps, ...idle].some(reachesOut)) return 'none';

  const tests = steps.flatMap((step) => step.tests);
  const names = [...steps.map(({ name }) => name), ...[...steps, ...tests].flatMap(({ inputs }) => inputs)];
  const pinned = await pinTables(lake, names).catch(() => undefined);
  if (!pinned || [...pinned.keys()].some(isExternal)) return 'none';

  // Of an unchanged step, only tests and views are evaluated again.
  const views = [...pinned.values()].filter(isView);
  const queries = [...tests, ...tests.flatMap(({ ephemerals }) => ephemerals), ...views];
  if (queries.some(({ sql }) => readsFiles(sql) || readsTimeOfDay(sql))) return 'none';
  return queries.some(({ sql }) => readsClock(sql)) ? 'today' : 'unlimited';
}

/** A warning may be about a passing fault, and a test that warns keeps its rows anew in each run. */
function isQuiet({ status, warnings, steps }: RunRecord): boolean {
  return (
    status === 'success' &&
    !warnings?.length &&
    steps.every(
      (step) =>
        step.status === 'unchanged' &&
        step.warnings.length === 0 &&
        step.tests.every((test) => test.status === 'pass'),
    )
  );
}

function reachesOut(step: Step): boolean {
  if (step.engine === 'spark') return true;
  return step.kind === 'source' && Boolean(step.inbox ?? (step.http?.isOn || step.kafka?.isOn));
}
