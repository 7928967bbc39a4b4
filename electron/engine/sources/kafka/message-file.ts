import { isUtf8 } from 'node:buffer';
import { writeScratch } from '../readers/bytes.ts';
import type { ReadContext } from '../readers/part.ts';
import { fileArguments } from '../readers/staging.ts';
import type { PartitionMessage } from './read-messages.ts';

const CHUNK_LENGTH = 1 << 19;
/** The end of the year 9999. */
const LAST_TIME = 253_402_300_799_999;

const FLAWS = `CASE form
  WHEN 'null' THEN 'The message has no value'
  WHEN 'bytes' THEN 'Not UTF-8 text; raw holds the bytes in Base64' END`;

/**
 * Writes messages to the scratch folder, and gives a SELECT of them: Kafka's columns, `sent`, and a `flaw` for a
 * value that is not text. Keys and values travel in Base64, so that no content can be taken for a separator.
 */
export async function writeMessages(groups: AsyncIterable<PartitionMessage[]>, context: ReadContext) {
  let [count, longest] = [0, 0];
  async function* chunks() {
    let chunk = '';
    for await (const group of groups) {
      for (const message of group) {
        const line = lineOf(message);
        count += 1;
        longest = Math.max(longest, line.length);
        chunk += line;
        if (chunk.length < CHUNK_LENGTH) continue;
        yield chunk;
        chunk = '';
      }
    }
    yield chunk;
  }
  const path = await writeScratch(chunks(), context);
  const lineSize = Math.max(longest + 1, 1 << 20);
  const select = `SELECT part AS _kafka_partition, place AS _kafka_offset, decode(from_base64(key)) AS _kafka_key,
      epoch_ms(time) AS _kafka_timestamp, ${FLAWS} AS flaw,
      CASE WHEN form IS NULL THEN decode(from_base64(coalesce(value, ''))) ELSE value END AS sent
    FROM read_csv(${fileArguments([path])}, auto_detect = false, header = false, compression = 'none',
      columns = {part: 'INTEGER', place: 'BIGINT', time: 'BIGINT', key: 'VARCHAR', form: 'VARCHAR', value: 'VARCHAR'},
      allow_quoted_nulls = false, max_line_size = ${lineSize}, buffer_size = ${4 * lineSize})`;
  return { select, count };
}

function lineOf({ partition, offset, timestamp, key, value }: PartitionMessage): string {
  const time = timestamp >= 0 && timestamp <= LAST_TIME ? timestamp : '';
  const keyText = key && !isUtf8(key) ? Buffer.from(`base64:${key.toString('base64')}`) : key;
  const keyCell = keyText ? keyText.toString('base64') || '""' : '';
  const form = value ? (isUtf8(value) ? '' : 'bytes') : 'null';
  return `${partition},${offset},${time},${keyCell},${form},${value?.toString('base64') ?? ''}\n`;
}
