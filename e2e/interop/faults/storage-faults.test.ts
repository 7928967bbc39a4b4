import { afterEach, expect, test, vi } from 'vitest';
import {
  copyWorkspace,
  expectConvergence,
  expectWhole,
  failuresOf,
  prepareWorkspace,
  SEED,
  TABLES,
  withLakehouse,
} from '#support/faults/pipeline';
import { tempDirectory } from '#support/fixtures';
import { removeDirectory } from '#support/temp';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { LocalStorage } from '../../../electron/engine/storage/local-storage.ts';

const READS = ['stat', 'read', 'list', 'localPaths'];
const WRITES = ['put', 'putIfAbsent', 'remove', 'stage'];
const FAULT = 'EIO: injected fault';

afterEach(() => void vi.restoreAllMocks());

/** Runs the pipeline, failing the storage operation with this number. Gives the run, and every operation that it made. */
async function runWithFault(lakehouse, fault?: { at: number; side: 'before' | 'after' }) {
  const operations = [];
  const intercept = async (method, path, work) => {
    const side = operations.push({ method, path }) - 1 === fault?.at ? fault.side : undefined;
    const result = side === 'before' ? undefined : await work();
    if (side) throw Object.assign(new Error(FAULT), { code: 'EIO', syscall: method });
    return result;
  };
  const spies = [...READS, ...WRITES].map((method) => {
    const real = LocalStorage.prototype[method];
    return vi.spyOn(LocalStorage.prototype, method).mockImplementation(async function (path, ...rest) {
      const result = await intercept(method, String(path), () => real.call(this, path, ...rest));
      if (method !== 'stage') return result;
      return {
        ...result,
        keep: (files) => intercept('keep', String(files.map((file) => file.path)), () => result.keep(files)),
        close: () => intercept('close', path, () => result.close()),
      };
    });
  });
  try {
    // A run that cannot start throws, where one that has started gives a record.
    const failures = await runPipelines(lakehouse, {}).then(failuresOf, (error) => [error]);
    return { failures, operations };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

test.each([
  { run: 'the first run', file: 1, writes: [/0{20}\.json/] },
  {
    run: 'a run that merges, compacts and checkpoints',
    file: 10,
    writes: [/_change_data/, /checkpoint\.parquet/],
  },
])(
  `every storage operation of $run can fail (seed ${SEED})`,
  { timeout: 900_000 },
  async ({ file, writes }) => {
    const start = await prepareWorkspace(tempDirectory(), file);
    const root = tempDirectory();
    const afresh = (work) => {
      removeDirectory(root);
      copyWorkspace(start, root);
      return withLakehouse(root, work);
    };
    const { operations, failures } = await afresh((lakehouse) => runWithFault(lakehouse));
    expect(failures).toEqual([]);
    const written = operations.filter(({ method }) => !READS.includes(method)).map(({ path }) => path);
    expect(written).toEqual(expect.arrayContaining(writes.map((path) => expect.stringMatching(path))));

    // A read has no effect, so losing its reply is the same as failing it.
    const faults = operations.flatMap(({ method }, at) =>
      (READS.includes(method) ? ['before'] : ['before', 'after']).map((side) => ({ at, side })),
    );
    const outcomes = new Set();
    for (const fault of faults) {
      await afresh(async (lakehouse) => {
        const faulty = await runWithFault(lakehouse, fault);
        const when = `failing ${fault.side} operation ${fault.at}, ${JSON.stringify(faulty.operations[fault.at])}`;
        expect(faulty.operations.length, when).toBeGreaterThan(fault.at);
        for (const { message } of faulty.failures) expect(message, when).toContain(FAULT);

        const advanced = await withLakehouse(root, (reader) => expectWhole(reader, file, when));
        if (faulty.failures.length === 0) expect(advanced, when).toBe(TABLES.length);
        outcomes.add(advanced);
        // The same process goes on, as the workbench does, with whatever the fault left in its memory.
        await expectConvergence(lakehouse, file, when);
      });
    }
    expect(outcomes.size).toBe(TABLES.length + 1);
    console.info(`${faults.length} faults in ${operations.length} operations`);
  },
);
