import { startCluster } from './cluster.ts';

/** Vitest's global set-up for the Spark tests. It calls the returned function when they have all ended. */
export async function setup() {
  if (process.env.TARN_TEST_SPARK) return undefined;
  const cluster = await startCluster();
  process.env.TARN_TEST_SPARK = cluster.url;
  return cluster.stop;
}
