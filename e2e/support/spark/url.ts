/** The Connect server of the run's cluster: the one that TARN_TEST_SPARK names, or else one that the set-up started. */
export function sparkUrl() {
  const url = process.env.TARN_TEST_SPARK;
  if (!url) throw new Error('No Spark cluster is running. Put the test in e2e/interop/spark/.');
  return url;
}
