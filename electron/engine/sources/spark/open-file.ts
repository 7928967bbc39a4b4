import { isUtf8 } from 'node:buffer';
import { extname } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import type { SparkSession } from '../../compute/spark/session.ts';
import { detectTextFormat, refuseForeignKinds, startsAsParquet } from '../readers/detect-format.ts';
import type { ReadContext, Reading, ReadOptions } from '../readers/part.ts';
import { isMarkupWorkbook, mayBeWorkbook } from '../readers/spreadsheet/recognise.ts';
import { HEAD_BYTES, isBinary, unicodeEncoding } from '../readers/text/text-file.ts';
import { wholeCharacters } from '../readers/text/text-scan.ts';
import { csvReading } from './csv-reader.ts';
import type { Inspection } from './inspect.ts';
import { jsonDocumentReading, jsonLinesReading } from './json-reader.ts';
import { NeedsLocal } from './needs-local.ts';
import { parquetReading } from './parquet-reader.ts';
import { rawReading } from './raw-reader.ts';
import type { Cluster, SparkText } from './text.ts';

/** Hadoop unpacks by the name alone. */
const OTHER_ARCHIVE = /\.(bz2|deflate|gzip|lz4|snappy|zstd?)$/i;
/** How much larger than its archive a text is taken to be. */
const USUAL_EXPANSION = 10;

/** Finds out from its head what a file is, and how Spark reads it. */
export function sparkOpener(spark: SparkSession, options: ReadOptions, context: ReadContext) {
  const cluster: Cluster = { spark, texts: new Map() };
  return async (path: string, inspection: Inspection): Promise<Reading> => {
    const refusal = (reason: string) => new NeedsLocal(reason, [path]);
    const isPacked = inspection.head[0] === 0x1f && inspection.head[1] === 0x8b;
    if (isPacked !== path.endsWith('.gz') || OTHER_ARCHIVE.test(path))
      throw refusal('has a name that does not tell Spark how it is packed');
    const bytes = isPacked ? unpack(inspection.head) : inspection.head;
    if (!bytes) throw refusal('is a damaged archive');
    if (startsAsParquet(bytes)) return parquetReading(spark, path, inspection.footer, options, context);
    if (mayBeWorkbook(bytes)) throw refusal('is a spreadsheet');
    refuseForeignKinds(bytes);
    if (options.format === 'parquet' || options.format === 'spreadsheet')
      throw refusal(`is no ${options.format} file`);

    const encoding = unicodeEncoding(bytes);
    const start = bytes.subarray(encoding ? 3 : 0).subarray(0, HEAD_BYTES);
    if (
      (encoding ?? 'utf-8') !== 'utf-8' ||
      isBinary(start) ||
      !isUtf8(start.subarray(0, wholeCharacters(start)))
    )
      throw refusal('has text that is not UTF-8');
    const text: SparkText = {
      path,
      head: start.toString(),
      isHeadWhole: inspection.size <= HEAD_BYTES && bytes.length <= HEAD_BYTES,
      size: inspection.size * (isPacked ? USUAL_EXPANSION : 1),
    };
    if (!/[^\0- ]/.test(text.head)) throw refusal('starts with no text');
    const extension = extname(path.replace(/\.gz$/, '')).toLowerCase();
    if (isMarkupWorkbook(text.head, extension.startsWith('.xls'))) throw refusal('is a spreadsheet');

    cluster.texts.set(path, text);
    if (options.keep === 'raw') return rawReading(cluster, path, options.format === 'json');
    switch (options.format ?? detectTextFormat(text.head, extension, options.delimiter)) {
      case 'csv':
        return csvReading(cluster, text, options);
      case 'json':
        return jsonDocumentReading(cluster, text);
      case 'jsonl':
        return jsonLinesReading(cluster, text);
    }
  };
}

/** Enough of an archive's start to fill a head. Taking it in steps keeps one that expands greatly from filling the memory. */
function unpack(head: Buffer): Buffer | undefined {
  try {
    for (let length = 1 << 12; ; length *= 2) {
      const bytes = gunzipSync(head.subarray(0, length), { finishFlush: constants.Z_SYNC_FLUSH });
      if (bytes.length > HEAD_BYTES || length >= head.length) return bytes;
    }
  } catch {
    return undefined;
  }
}
