const AT_ONCE = 16;

/** The results in order. Nothing is still running when this fails, so the caller's clean-up sees every file. */
export async function inBatches<T, R>(
  items: readonly T[],
  work: (item: T) => Promise<R>,
  size = AT_ONCE,
): Promise<R[]> {
  const values: R[] = [];
  for (let start = 0; start < items.length; start += size) {
    for (const result of await Promise.allSettled(items.slice(start, start + size).map(work))) {
      if (result.status === 'rejected') throw result.reason;
      values.push(result.value);
    }
  }
  return values;
}
