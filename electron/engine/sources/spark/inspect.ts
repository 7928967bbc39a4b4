import { createHash } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { SparkSession } from '../../compute/spark/session.ts';
import { subquery } from '../../compute/sql.ts';
import { throwIfCancelled } from '../../errors.ts';
import { isWithinTick } from '../files/file-times.ts';
import type { InboxFile } from '../files/inbox.ts';
import { markKey } from '../files/provenance.ts';
import { HEAD_BYTES } from '../readers/text/text-file.ts';
import { NeedsLocal } from './needs-local.ts';
import { examine, scanFiles } from './records.ts';

/** All that this machine sees of a file. Both ends are empty if the table has the file already. */
export interface Inspection {
  hash: string;
  size: number;
  head: Buffer;
  /** A Parquet file's metadata. */
  footer: Buffer;
}

/** Spark hashes a file as one value, which Java keeps under 2 GB. */
const MAX_FILE_BYTES = 2_000_000_000n;
const MAX_FOOTER_BYTES = 16 << 20;
const FILES_PER_QUERY = 200;
const TICK_POLL_MS = 25;

/** Spark leaves out a file with such a name. */
const UNREADABLE_NAME = /(^|\/)_[^/=]*$/;

export function requireReadable(files: readonly InboxFile[]): void {
  const refuse = (reason: string, test: (file: InboxFile) => boolean) => {
    const paths = files.filter(test).map(({ path }) => path);
    if (paths.length > 0) throw new NeedsLocal(reason, paths);
  };
  refuse('is over 2 GB, the most that Spark can hash', ({ stats }) => stats.size > MAX_FILE_BYTES);
  refuse('has a name that Spark cannot open', ({ name }) => UNREADABLE_NAME.test(name));
}

/** Hashes the files on the cluster. The result is by path. */
export async function inspectFiles(
  spark: SparkSession,
  files: readonly InboxFile[],
  marks: ReadonlyMap<string, number>,
): Promise<Map<string, Inspection>> {
  // From then on, any write shows in a file's times.
  while (files.some(({ stats }) => isWithinTick(stats))) {
    throwIfCancelled(spark.signal);
    await setTimeout(TICK_POLL_MS);
  }
  const nothing = Buffer.alloc(0);
  const empty = { hash: createHash('sha256').digest('hex'), size: 0, head: nothing, footer: nothing };
  const found = new Map(
    files.filter(({ stats }) => stats.size === 0n).map(({ path }) => [path, empty as Inspection]),
  );
  const waiting = files.filter(({ path }) => !found.has(path));
  while (waiting.length > 0) {
    const some = waiting.splice(0, FILES_PER_QUERY);
    const paths = some.map(({ path }) => path);
    const contents = await scanFiles(spark, {
      format: 'binaryFile',
      paths,
      select: ['content', 'sha2(content, 256) AS hash'],
    });
    const marked = `array(${some.map((file) => marks.get(markKey({ ...file, hash: '' })) ?? -1).join(', ')})[file]`;
    const ifNew = (bytes: string) =>
      `IF(conv(left(hash, 13), 16, 10)::BIGINT = ${marked}, '', base64(${bytes}))`;
    const rows = await examine<{ file: number; size: number; hash: string; head: string; footer: string }>(
      spark,
      paths,
      `SELECT file, hash, length(content) AS size, ${ifNew(`substring(content, 1, ${HEAD_BYTES})`)} AS head,
         ${ifNew(FOOTER)} AS footer FROM ${subquery(contents)}`,
    );
    for (const { file, head, footer, ...rest } of rows)
      found.set(paths[file] ?? '', {
        ...rest,
        head: Buffer.from(head, 'base64'),
        footer: Buffer.from(footer, 'base64'),
      });
    const unseen = paths.filter((path) => !found.has(path));
    if (unseen.length > 0) throw new NeedsLocal('is a file that Spark passes over', unseen);
  }
  return found;
}

// A Parquet file ends in its metadata, the length of that in four bytes with the lowest first, and PAR1.
const FOOTER_LENGTH = `conv(hex(concat(${[5, 6, 7, 8].map((back) => `substring(content, -${back}, 1)`).join(', ')})), 16, 10)`;
const FOOTER = `IF(length(content) > 12 AND substring(content, -4) = encode('PAR1', 'UTF-8'),
  substring(content, -(least(${FOOTER_LENGTH}::BIGINT, ${MAX_FOOTER_BYTES}, length(content) - 12)::INTEGER + 8)), X'')`;
