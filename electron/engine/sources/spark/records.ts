import type { SparkSession } from '../../compute/spark/session.ts';
import { sparkLiteral } from '../../compute/spark/sql.ts';
import { subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Counts } from '../readers/part.ts';
import { MAX_RECORD_BYTES } from '../readers/text/text-scan.ts';
import { NeedsLocal } from './needs-local.ts';
import { replaceAll } from './sql.ts';

// Records stay in their files, and each query reads them anew. As in a staged copy, a record's `verdict` is NULL
// if it loads, empty if it is blank, and otherwise the reason for its rejection.

type Files = Parameters<SparkSession['readFiles']>[0];

export const NO_REJECTS =
  'SELECT 0 AS file, NULL::BIGINT AS line, NULL::STRING AS raw, NULL::STRING AS reject_reason WHERE false';

const SCHEME = '^[a-zA-Z0-9]+:/+';
const DOUBT = '?';

/** A verdict for a record that only the local readers can judge. The reason follows the file's name. */
export function doubt(reason: string): string {
  return sparkLiteral(DOUBT + reason);
}

/** A SELECT of `select`, and of `file`: an index into `paths`. */
export async function scanFiles(spark: SparkSession, files: Files & { select: string[] }): Promise<string> {
  const addresses = files.paths.map((path) => spark.address(path));
  const path = replaceAll(`url_decode(replace(_metadata.file_path, '+', '%2B'))`, SCHEME);
  const source = await spark.readFiles({
    ...files,
    paths: addresses,
    select: [...files.select, `${path} AS tarn_path`],
  });
  const indexes = `map(${addresses.map((address, file) => `${sparkLiteral(withoutScheme(address))}, ${file}`).join(', ')})`;
  const unknown = `raise_error('Spark read a file that was not asked for: ' || tarn_path)`;
  return `SELECT coalesce(${indexes}[tarn_path], ${unknown}) AS file, * FROM ${source}`;
}

/** A SELECT of `file`, `line` and `content`. Spark ends a line where the local readers do, and drops a byte-order mark. */
export async function linesOf(spark: SparkSession, paths: readonly string[]): Promise<string> {
  const pieces = await scanFiles(spark, {
    format: 'text',
    paths: [...paths],
    select: [
      'value AS content',
      '_metadata.file_block_start AS block',
      'monotonically_increasing_id() AS position',
    ],
  });
  return `SELECT file, content, count(*) OVER (PARTITION BY file ORDER BY block, position ROWS UNBOUNDED PRECEDING) AS line
    FROM ${subquery(pieces)}`;
}

/** A SELECT of `file` and `content`, with one row for each file. */
export function wholeTexts(spark: SparkSession, paths: readonly string[]): Promise<string> {
  return scanFiles(spark, {
    format: 'text',
    paths: [...paths],
    options: { wholetext: 'true' },
    select: [`IF(startswith(value, '\uFEFF'), substring(value, 2), value) AS content`],
  });
}

/** Spark's patterns would replace the bytes that are not UTF-8. */
export function encodingCheck(text: string): string {
  return `WHEN NOT is_valid_utf8(${text}) THEN ${doubt('has text that is not UTF-8')}`;
}

export function recordChecks(text: string): string {
  return `${encodingCheck(text)} WHEN octet_length(${text}) > ${MAX_RECORD_BYTES} THEN ${doubt('has a record of over 16 MB')}`;
}

/** The records that load, each with its `ordinal` among those that are not blank. */
export function loadedRows(records: string): string {
  const numbered = `SELECT *, count_if(verdict IS DISTINCT FROM '')
    OVER (PARTITION BY file ORDER BY line ROWS UNBOUNDED PRECEDING) AS ordinal FROM ${subquery(records)}`;
  return `SELECT * FROM ${subquery(numbered)} WHERE verdict IS NULL`;
}

export function rejectedRows(records: string): string {
  return `SELECT file, line, text AS raw, verdict AS reject_reason FROM ${subquery(records)} WHERE verdict <> ''`;
}

/** Counts each file's records. `more` are further aggregates for each file. */
export async function tally<More>(
  spark: SparkSession,
  paths: readonly string[],
  records: string,
  more: string[] = [],
) {
  const aggregates = [
    'count_if(verdict IS NULL) AS loaded',
    `count_if(verdict <> '') AS rejected`,
    `min(IF(startswith(verdict, '${DOUBT}'), substring(verdict, 2), NULL)) AS doubt`,
    ...more,
  ];
  const files = await examine<More & Record<keyof Counts, string> & { file: number; doubt: string | null }>(
    spark,
    paths,
    `SELECT file, ${aggregates.join(', ')} FROM ${subquery(records)} GROUP BY file ORDER BY file`,
  );
  const reason = files.find((file) => file.doubt)?.doubt;
  if (reason) {
    const doubted = files.filter((file) => file.doubt === reason);
    throw new NeedsLocal(
      reason,
      doubted.flatMap(({ file }) => paths[file] ?? []),
    );
  }
  const counts = new Map<number, Counts>(
    files.map(({ file, loaded, rejected }) => [file, { loaded: Number(loaded), rejected: Number(rejected) }]),
  );
  return { counts, files };
}

/** Runs a query over files. Its failure is never taken to mean that a file is to be skipped. */
export async function examine<Row>(
  spark: SparkSession,
  paths: readonly string[],
  sql: string,
): Promise<Row[]> {
  try {
    return await spark.rows<Row>(sql);
  } catch (error) {
    if (!(error instanceof TarnError) || error.code !== 'query') throw error;
    const blamed = paths.filter((path) =>
      error.message.includes(encodeURI(withoutScheme(spark.address(path)))),
    );
    if (/FAILED_READ_FILE/.test(error.message) && !/FILE_NOT_EXIST/.test(error.message) && blamed.length > 0)
      throw new NeedsLocal('is a file that Spark fails to read', blamed);
    throw new TarnError('remote', error.message, { ...error.problem, cause: error });
  }
}

function withoutScheme(address: string): string {
  return address.replace(new RegExp(SCHEME), '');
}
