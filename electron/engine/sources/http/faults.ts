import { STATUS_CODES } from 'node:http';
import { formatDuration } from '../../duration.ts';
import { messageOf } from '../../errors.ts';
import { maskValues } from '../../secrets.ts';
import type { HttpResponse } from './exchange.ts';

/** Why one request gave no records, and the remedy. */
export class HttpFault extends Error {
  override readonly name = 'HttpFault';

  constructor(
    message: string,
    readonly hint: string,
    /** Set when asking again may help: the least time to wait first, in milliseconds. */
    readonly retryAfter?: number,
  ) {
    super(message);
  }
}

const LATER = 'The service is at fault. Run again later.';
const CHECK_KEY =
  'Check the API key, and that its plan covers this request. A new key can take hours to work.';
const CHECK_REQUEST = "Check the url and query against the service's documentation.";

const STATUS_HINTS: Record<number, string> = {
  401: CHECK_KEY,
  403: CHECK_KEY,
  404: 'Check the url, and the spelling of the item.',
  429: 'Lower rate_limit, or run again later.',
};

export function timedOut(timeout: number): HttpFault {
  const message = `No complete reply came within ${formatDuration(timeout)}.`;
  return new HttpFault(message, 'Run again later, or raise timeout.', 0);
}

export function tooLarge(maxSize: number): HttpFault {
  const size = maxSize < 1e6 ? `${maxSize / 1e3}KB` : `${maxSize / 1e6}MB`;
  return new HttpFault(`The reply is larger than ${size}.`, 'Ask for less at a time, or raise max_size.');
}

export function connectionFault(error: unknown, maxSize: number): HttpFault {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  if (code === 'ERR_BUFFER_TOO_LARGE') return tooLarge(maxSize);
  if (code === 'ECONNREFUSED') {
    return new HttpFault(
      'The connection was refused.',
      'Check the host and port, and that the service is up.',
      0,
    );
  }
  if (code === 'ENOTFOUND') {
    return new HttpFault('The host was not found.', 'Check its spelling, and that this computer is online.');
  }
  if (/CERT|SIGNATURE/.test(code)) {
    return new HttpFault(
      `The server's certificate is not trusted (${code}).`,
      "If your organisation issued it, name its authority's file in NODE_EXTRA_CA_CERTS.",
    );
  }
  if (code === 'EPROTO' || code.startsWith('HPE_INVALID_CONSTANT')) {
    return new HttpFault('The server speaks another protocol.', 'Check the port, and http against https.');
  }
  if (/^(ECONNRESET|EPIPE|Z_|ERR__ERROR|HPE_)/.test(code)) {
    return new HttpFault('The reply was cut short or damaged.', 'Run again later.', 0);
  }
  return new HttpFault(
    `The connection failed: ${code || messageOf(error)}.`,
    'Check that this computer is online.',
    0,
  );
}

export function statusFault({ status, headers, body }: HttpResponse, secrets: readonly string[]): HttpFault {
  // Masked before it is shortened, or half of a key could be left.
  const said = maskValues(body.toString('utf8', 0, 65_536), secrets)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  const quote =
    said && !said.startsWith('<') ? `: ${said.length > 200 ? `${said.slice(0, 200)}…` : said}` : '';
  const isPassing = status === 408 || status === 429 || (status >= 500 && status !== 501);
  return new HttpFault(
    `The server answered ${`${status} ${STATUS_CODES[status] ?? ''}`.trim()}${quote.replace(/\.$/, '')}.`,
    STATUS_HINTS[status] ?? (isPassing ? LATER : CHECK_REQUEST),
    isPassing ? retryAfter(headers['retry-after'], headers.date) : undefined,
  );
}

/** Seconds, or a date, which is measured by the server's clock because ours may differ (RFC 9110, 10.2.3). */
function retryAfter(value = '', serverTime = ''): number {
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  return Math.max(0, Date.parse(value) - (Date.parse(serverTime) || Date.now())) || 0;
}
