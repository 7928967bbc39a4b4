import { type IncomingHttpHeaders, type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { throwIfCancelled } from '../../errors.ts';
import { connectionFault, HttpFault, timedOut, tooLarge } from './faults.ts';
import type { HttpConfig } from './http-config.ts';

export interface HttpResponse {
  url: URL;
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const DEFAULT_HEADERS = {
  accept: 'application/json, */*;q=0.5',
  'accept-encoding': 'gzip, br',
  'user-agent': 'Tarn',
};

const UNPACKERS = new Map([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

/** One GET and its whole reply. Not `fetch`, which takes a gzip stream that is cut short for a complete one. */
export async function exchange(
  url: URL,
  headers: Record<string, string>,
  { timeout, max_size: maxSize }: Pick<HttpConfig, 'timeout' | 'max_size'>,
  signal: AbortSignal | undefined,
): Promise<HttpResponse> {
  throwIfCancelled(signal);
  const send = url.protocol === 'https:' ? secureRequest : plainRequest;
  const request = send(url, { headers: { ...DEFAULT_HEADERS, ...headers }, signal });
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    request.destroy();
  }, timeout);
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on('response', resolve).on('error', reject).end();
    });
    const head = { url, status: response.statusCode ?? 0, headers: response.headers };
    const body = readBody(response, maxSize);
    if (head.status >= 300) return { ...head, body: await body.catch(() => Buffer.alloc(0)) };
    const whole = { ...head, body: await body };
    // A reply without a length ends when its socket closes, which is also what giving up looks like.
    if (isLate) throw timedOut(timeout);
    throwIfCancelled(signal);
    return whole;
  } catch (error) {
    request.destroy();
    throwIfCancelled(signal);
    if (isLate) throw timedOut(timeout);
    throw error instanceof HttpFault ? error : connectionFault(error, maxSize);
  } finally {
    clearTimeout(timer);
  }
}

async function readBody(response: IncomingMessage, maxSize: number): Promise<Buffer> {
  if (Number(response.headers['content-length']) > maxSize) {
    response.destroy();
    throw tooLarge(maxSize);
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxSize) throw tooLarge(maxSize);
    chunks.push(chunk);
  }
  const unpack = async (bytes: Buffer, encoding = '') =>
    (await UNPACKERS.get(encoding.toLowerCase())?.(bytes, { maxOutputLength: maxSize })) ?? bytes;
  if (size === 0) return Buffer.alloc(0);
  let body = await unpack(Buffer.concat(chunks), response.headers['content-encoding']);
  // A .gz file is unpacked here too, so that the size limit and the search for secrets see its content.
  if (body[0] === 0x1f && body[1] === 0x8b) body = await unpack(body, 'gzip');
  return body;
}
