import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { TarnError } from '../engine/errors.ts';

const MAX_BODY_MIB = 8;
const MAX_BODY_BYTES = MAX_BODY_MIB * 1024 * 1024;

/** A request turned away before it reaches the API. */
export class Refusal extends TarnError {
  constructor(
    readonly status: number,
    message: string,
    hint?: string,
  ) {
    super(status === 404 ? 'not-found' : 'usage', message, { hint });
  }
}

/** Host stops a site that points its own name at 127.0.0.1; Origin stops one that calls from its own page. */
export function requireOwnSite({ headers, socket }: IncomingMessage): void {
  const ownHosts = ['127.0.0.1', 'localhost'].map(
    (name) => new URL(`http://${name}:${socket.localPort}`).host,
  );
  const host = headers.host?.toLowerCase() ?? '';
  if (!ownHosts.includes(host)) throw new Refusal(403, `Tarn answers only as ${ownHosts.join(' or ')}.`);
  if (headers.origin !== undefined && headers.origin !== `http://${host}`) {
    throw new Refusal(403, 'Tarn answers only its own pages.');
  }
}

export function requireToken({ headers }: IncomingMessage, token: string): void {
  // Digests have one length, which the constant-time comparison needs.
  if (timingSafeEqual(digest(headers.authorization ?? ''), digest(`Bearer ${token}`))) return;
  throw new Refusal(
    401,
    'This page does not have the token of the running Tarn.',
    'Open the whole address that Tarn printed when it started.',
  );
}

export function requireMethod(request: IncomingMessage, ...allowed: string[]): void {
  if (!allowed.includes(request.method ?? '')) throw new Refusal(405, `Use ${allowed.join(' or ')} here.`);
}

export async function readBody(request: IncomingMessage): Promise<Buffer> {
  const tooLarge = () => new Refusal(413, `A request holds at most ${MAX_BODY_MIB} MiB.`);
  if (Number(request.headers['content-length']) > MAX_BODY_BYTES) throw tooLarge();

  const chunks: Buffer[] = [];
  let size = 0;
  // Destroying the request would take the connection with it, and the caller would never learn why.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readJsonBody(request: IncomingMessage): Promise<unknown> {
  const body = await readBody(request);
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body) || '{}');
  } catch {
    throw new Refusal(400, 'The body of the request is not JSON in UTF-8.');
  }
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
