import { type Problem, TarnError } from '../../errors.ts';
import { sliceAt } from '../../sources/http/json-slice.ts';
import { MAX_MESSAGE_BYTES, type Message, messageTooLarge } from '../../sources/kafka/producer.ts';
import { readFiles, warningsOf } from '../../sources/readers/read-files.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { withScratch } from '../scratch-folder.ts';

/** Takes a batch, and resolves when it is ready for the next. */
export type Send = (messages: Message[]) => Promise<void>;

/** Sends each line that is not empty, byte for byte, but for its line ending and a UTF-8 byte-order mark. */
export async function sendLines(chunks: AsyncIterable<Buffer>, send: Send): Promise<void> {
  const sendAll = (lines: string[]) =>
    send(lines.filter(Boolean).map((line) => ({ value: Buffer.from(line, 'latin1') })));
  let rest: string | undefined;
  for await (const chunk of chunks) {
    // Latin-1 has a character for each byte, so nothing is lost, whatever the encoding.
    const text = chunk.toString('latin1');
    const lines = (rest === undefined ? startOfText(text) : rest + text).split(/[\r\n]/);
    rest = lines.pop() ?? '';
    await sendAll(lines);
    if (rest.length > MAX_MESSAGE_BYTES) throw messageTooLarge();
  }
  await sendAll([rest ?? '']);
}

function startOfText(text: string): string {
  if (['\xff\xfe', '\xfe\xff', '\x1f\x8b'].some((mark) => text.startsWith(mark))) {
    throw new TarnError('invalid', 'The text is compressed or in UTF-16, so it cannot be cut into lines.', {
      hint: 'Save it as plain UTF-8.',
    });
  }
  return text.replace(/^\xef\xbb\xbf/, '');
}

/** Sends each record of any file that a source can read, as the JSON object that `keep: record` would store. */
export function sendRecords(
  { database, root }: Lakehouse,
  path: string,
  send: Send,
  { signal, warn }: { signal?: AbortSignal; warn: (problem: Problem) => void },
): Promise<void> {
  const file = { path };
  return database.withSession(
    (session) =>
      withScratch(root, async (scratchDirectory) => {
        const read = await readFiles([file], { keep: 'record' }, { session, scratchDirectory });
        const fault = read.unreadable.get(file);
        if (fault) {
          throw new TarnError('invalid', fault.message, {
            file: path,
            line: fault.line,
            hint: 'Correct the file, or send each line as it is with --lines.',
          });
        }
        // The hints name options that only a source has.
        for (const { line, message } of warningsOf(read, file)) warn({ file: path, line, message });
        for (const { fields, rejects, accounts } of read.parts) {
          const { loaded = 0, rejected = 0 } = accounts[0] ?? {};
          const [first] = await session.rows<{ line: number; reject_reason: string }>(
            `SELECT line::DOUBLE AS line, reject_reason FROM (${rejects}) ORDER BY line LIMIT 1`,
          );
          if (first) {
            const message = `Unreadable records are not sent: ${rejected} in all. The first: ${first.reject_reason}`;
            warn({ file: path, line: first.line, message });
          }
          const { rows, values } = fields.convert([]);
          const select = `SELECT ${values.join()} FROM (${rows}) ORDER BY ordinal`;
          const result = await session.use((connection) => connection.stream(select));
          for (let left = loaded; left > 0;) {
            const chunk = await session.use(() => result.fetchChunk());
            // To the driver, an error part of the way through looks like the end of the rows.
            if (!chunk?.rowCount)
              throw new TarnError('storage', `The last ${left} records could not be read.`);
            left -= chunk.rowCount;
            await send(chunk.getRows().map(([record]) => ({ value: String(record) })));
          }
        }
      }),
    signal,
  );
}

/** The field of a JSON message at a path such as `customer.id`, as text. A long number keeps its digits. */
export function keyOf({ value }: Message, path: string): string | undefined {
  try {
    const field = sliceAt(String(value), path);
    if (field === undefined || field === 'null') return undefined;
    return field.startsWith('"') ? String(JSON.parse(field)) : field;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
