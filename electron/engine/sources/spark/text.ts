import type { SparkSession } from '../../compute/spark/session.ts';
import { NeedsLocal } from './needs-local.ts';

/** A file in UTF-8, and what has been learnt about it so far. */
export interface SparkText {
  path: string;
  head: string;
  isHeadWhole: boolean;
  /** In bytes, and an estimate for an archive. */
  size: number;
  /** Set once its lines show that it cannot be one JSON document. */
  isNoDocument?: boolean;
  /** The lines on which some of its records start, by ordinal. */
  lines?: Map<number, number>;
}

/** One reading stages many files, and finds the others here, by path. */
export interface Cluster {
  spark: SparkSession;
  texts: Map<string, SparkText>;
}

/** One task holds such a text several times over. */
const MAX_WHOLE_BYTES = 256 << 20;

/** For a file whose records span lines, and which is therefore taken apart as one value. */
export function requireSmall({ texts }: Cluster, paths: readonly string[]): void {
  const large = paths.filter((path) => (texts.get(path)?.size ?? 0) > MAX_WHOLE_BYTES);
  if (large.length > 0)
    throw new NeedsLocal('is over 256 MB, and does not have one record on each line', large);
}
