import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, watch } from 'node:fs';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cliPath } from '#support/cli';
import {
  dropFile,
  expectConvergence,
  expectWhole,
  prepareWorkspace,
  SEED,
  TABLES,
  withLakehouse,
} from '#support/faults/pipeline';
import { tempDirectory } from '#support/fixtures';
import { projectRoot } from '#support/paths';

const KILLS = 100;

const IN_COMMIT = fc.record({
  side: fc.constantFrom('before', 'after'),
  call: fc.constantFrom('rename', 'link'),
  table: fc.constantFrom(...TABLES),
});
const BY_CLOCK = fc.record({ percent: fc.integer({ min: 0, max: 99 }) });
const MOMENTS = fc.sample(fc.oneof(IN_COMMIT, BY_CLOCK), { seed: SEED, numRuns: 3 * KILLS, unbiased: true });

/** Runs the command line, and kills it at a step of a commit, or `afterMs` after it has taken the pipeline's lock. */
async function runUntil(root, { inCommit, afterMs }) {
  const locks = join(root, '.tarn/locks/shop');
  const preload = inCommit
    ? ['--import', pathToFileURL(join(projectRoot, 'e2e/support/faults/kill-in-commit.js')).href]
    : [];
  const env = {
    ...process.env,
    TARN_TEST_KILL: JSON.stringify({
      ...inCommit,
      nth: 1,
      folder: join(root, 'lake', ...(inCommit?.table.split('.') ?? []), sep),
    }),
  };
  const child = spawn(process.execPath, [...preload, cliPath, 'run', '-w', root], { env, stdio: 'ignore' });
  let lockedAt, timer;
  const watcher = watch(locks, (_, name) => {
    if (lockedAt || !name?.endsWith('.json')) return;
    lockedAt = performance.now();
    if (afterMs !== undefined) timer = setTimeout(() => child.kill('SIGKILL'), afterMs);
  });
  const [code] = await once(child, 'exit');
  clearTimeout(timer);
  watcher.close();
  // The lock is held from the start of a run to its end, so one left behind shows that the kill fell between.
  return { code, wasInside: readdirSync(locks).length > 0, ms: performance.now() - lockedAt };
}

test(
  `${KILLS} runs killed with SIGKILL lose and repeat nothing (seed ${SEED})`,
  { timeout: 1_800_000 },
  async () => {
    let file = 2;
    const root = await prepareWorkspace(tempDirectory(), file);
    const undisturbed = await runUntil(root, {});
    expect(undisturbed).toMatchObject({ code: 0, wasInside: false });

    let runMs = undisturbed.ms;
    const kills = [];
    for (const moment of MOMENTS) {
      if (kills.length === KILLS) break;
      dropFile(root, ++file);
      const { code, wasInside, ms } = await runUntil(
        root,
        'percent' in moment ? { afterMs: (runMs * moment.percent) / 100 } : { inCommit: moment },
      );
      const when = `file ${file}, killed at ${JSON.stringify(moment)}`;
      expect([null, 0], when).toContain(code);
      // The machine's load varies, so every run that reaches its last table sets the clock anew.
      if (code === 0 || moment.table === TABLES.at(-1)) runMs = ms;
      await withLakehouse(root, async (lakehouse) => {
        const advanced = await expectWhole(lakehouse, file, when);
        if (wasInside) kills.push(advanced);
        await expectConvergence(lakehouse, file, when);
      });
    }
    expect(kills).toHaveLength(KILLS);
    const spread = Array.from(
      { length: TABLES.length + 1 },
      (_, count) => kills.filter((each) => each === count).length,
    );
    expect(spread).not.toContain(0);
    console.info(`${file - 2} runs; kills by the number of tables committed first: ${spread.join(', ')}`);
  },
);
