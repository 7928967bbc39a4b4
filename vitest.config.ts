import { defineConfig } from 'vitest/config';
import { setTemporaryHome } from './e2e/support/temporary-home.ts';

// Workers inherit this. Node's default of four threads would let four long queries stall file access: see tarn.ts.
process.env.UV_THREADPOOL_SIZE = '32';

setTemporaryHome();

const common = { testTimeout: 60_000, hookTimeout: 120_000, env: { AWS_EC2_METADATA_DISABLED: 'true' } };
const interop = { ...common, hookTimeout: 900_000 };
const KAFKA_TESTS = 'e2e/interop/kafka/*.test.ts';
const SPARK_TESTS = 'e2e/interop/spark/*.test.ts';

/** Loading the engine afresh for each file would take a third of the time, so files share a process. */
const shared = { ...common, isolate: false, unstubEnvs: true, restoreMocks: true };

/** Whole bundled pipelines are slow to build, so `npm test` keeps only the checks of published figures. */
const PIPELINE_TESTS = 'e2e/pipelines/**/*.test.ts';
const FIGURE_TESTS = 'e2e/pipelines/*/real-files.test.ts';

/** These mock a module, or change the time zone of their process. */
const ISOLATED = [
  'electron/engine/storage/disk.test.ts',
  'electron/engine/storage/local-storage.test.ts',
  'electron/api/handlers/results.test.ts',
  'e2e/api/export.test.ts',
];

export default defineConfig({
  test: {
    globalSetup: ['scripts/build-worker.js'],
    maxWorkers: '100%',
    projects: [
      { test: { ...shared, name: 'unit', include: ['{electron,renderer}/**/*.test.ts'], exclude: ISOLATED } },
      { test: { ...shared, name: 'figures', include: [FIGURE_TESTS] } },
      { test: { ...shared, name: 'pipelines', include: [PIPELINE_TESTS], exclude: [FIGURE_TESTS] } },
      { test: { ...common, name: 'install', include: ['e2e/install/*.test.ts'], testTimeout: 900_000 } },
      { test: { ...common, name: 'isolated', include: ISOLATED } },
      {
        test: {
          ...shared,
          name: 'e2e',
          include: ['e2e/**/*.test.ts'],
          exclude: ['e2e/{install,interop}/**', PIPELINE_TESTS, ...ISOLATED],
        },
      },
      {
        test: {
          ...interop,
          name: 'interop',
          include: ['e2e/interop/**/*.test.ts'],
          exclude: [KAFKA_TESTS, SPARK_TESTS],
        },
      },
      {
        test: {
          ...interop,
          name: 'kafka',
          include: [KAFKA_TESTS],
          globalSetup: ['e2e/support/kafka/setup.ts'],
          testTimeout: 300_000,
          // The files share one broker, and some restart it.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
      {
        test: {
          ...interop,
          name: 'spark',
          include: [SPARK_TESTS],
          globalSetup: ['e2e/support/spark/setup.ts'],
          testTimeout: 900_000,
          // The files share one small cluster.
          fileParallelism: false,
          sequence: { groupOrder: 2 },
        },
      },
    ],
  },
});
