import { sep } from 'node:path';

/** How to reach one Spark Connect server, with every variable looked up. */
export interface Cluster {
  host: string;
  port: number;
  /** With no `authorities`, Node's own list is trusted. */
  tls?: { authorities?: Buffer };
  token?: string;
  user: string;
  headers: Record<string, string>;
  conf: Record<string, string>;
  /** From a local folder or `s3://` prefix to the cluster's name for it. */
  paths: Record<string, string>;
  /** How long the server may take to answer at all. */
  answerMs: number;
  /** How long a job may have tasks to run and none running. */
  workerMs: number;
}

/** These make a model mean on Spark what it means on DuckDB, and its files readable by both. */
export const FIXED_CONF: Record<string, string> = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.ansi.doubleQuotedIdentifiers': 'true',
  'spark.sql.caseSensitive': 'false',
  'spark.sql.timestampType': 'TIMESTAMP_NTZ',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.variable.substitute': 'false',
  'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
  'spark.sql.parquet.compression.codec': 'snappy',
  'spark.sql.parquet.writeLegacyFormat': 'false',
  'spark.sql.parquet.datetimeRebaseModeInRead': 'CORRECTED',
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
  'spark.sql.parquet.int96RebaseModeInRead': 'CORRECTED',
  // A cluster whose default is to skip such files would lose rows without a word.
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
};

/** Safe to show: the address as written may hold a token. */
export function clusterName({ host, port }: Cluster): string {
  return `sc://${host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i.test(host);
}

/** Hadoop takes the characters of an address as they are, so nothing is percent-encoded. */
export function clusterAddress(location: string, paths: Record<string, string>): string {
  const plain = (path: string) => path.replaceAll(sep, '/').replace(/\/+$/, '');
  const here = plain(location);
  const [mapped] = Object.entries(paths)
    .map(([from, to]) => ({ from: plain(from), to: plain(to) }))
    .filter(({ from }) => `${here}/`.startsWith(`${from}/`))
    .toSorted((a, b) => b.from.length - a.from.length);
  const there = mapped ? mapped.to + here.slice(mapped.from.length) : here.replace(/^s3:/, 's3a:');
  if (/^[a-z][\w+.-]+:\//i.test(there)) return there;
  return `file://${there.startsWith('/') ? '' : '/'}${there}`;
}
