import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration } from '../../duration.ts';
import { throwIfCancelled } from '../../errors.ts';
import { maskValues } from '../../secrets.ts';
import { exchange, type HttpResponse } from './exchange.ts';
import { HttpFault, statusFault } from './faults.ts';
import type { HttpConfig, HttpRequest } from './http-config.ts';

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

export interface ClientOptions {
  signal?: AbortSignal;
  progress?: (message: string) => void;
  clock?: { now(): number; sleep(ms: number): Promise<void> };
}

/** Makes a source's requests, one at a time. Whoever polls a source keeps one client, so that its rate limit holds. */
export class HttpClient {
  private readonly clock: NonNullable<ClientOptions['clock']>;
  /** When the latest requests ended, as many as the rate limit allows in one period. */
  private readonly recent: number[] = [];
  private quietUntil = 0;

  constructor(
    readonly config: HttpConfig,
    private readonly options: ClientOptions = {},
  ) {
    const { signal } = options;
    this.clock = options.clock ?? {
      now: () => performance.now(),
      sleep: (ms) => sleep(ms, undefined, { signal }).catch(() => throwIfCancelled(signal)),
    };
  }

  /** What `read` makes of the reply from `url`. A fault of either that may pass is tried again. */
  async get<T>(url: URL, request: HttpRequest, read: (response: HttpResponse) => T): Promise<T> {
    const { count, delay, max_delay: longest } = this.config.retries;
    for (let attempt = 0; ; attempt++) {
      try {
        return read(await this.follow(url, request));
      } catch (error) {
        if (!(error instanceof HttpFault) || error.retryAfter === undefined) throw error;
        const { message, hint, retryAfter } = error;
        if (retryAfter > longest) {
          const asked = `${message} It asks for a wait of ${inSeconds(retryAfter)}.`;
          throw new HttpFault(asked, 'Run again after that, or raise retries.max_delay.');
        }
        // The server's wait holds for the next item too, when this one is given up.
        this.quietUntil = this.clock.now() + retryAfter;
        if (attempt === count)
          throw new HttpFault(count ? `${message} Tried ${count + 1} times.` : message, hint);
        const wait = Math.max(retryAfter, Math.min(delay * 2 ** attempt, longest));
        this.options.progress?.(`Trying ${request.name} again in ${inSeconds(wait)}. ${message}`);
        await this.clock.sleep(wait);
      }
    }
  }

  private async follow(first: URL, request: HttpRequest): Promise<HttpResponse> {
    let url = first;
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const response = await this.send(url, url.origin === request.url.origin ? request.headers : {});
      const { status, headers } = response;
      if (status >= 200 && status < 300) return response;
      if (!REDIRECTS.has(status) || !headers.location) throw statusFault(response, request.secrets);
      url = linkTarget(headers.location, url, request);
    }
    throw new HttpFault(
      `The server redirected more than ${MAX_REDIRECTS} times.`,
      'Check the url: it may lead to a login.',
    );
  }

  private async send(url: URL, headers: Record<string, string>): Promise<HttpResponse> {
    const { count = 0, ms = 0 } = this.config.rate_limit ?? {};
    const oldest = this.recent.length >= count ? this.recent.shift() : undefined;
    const wait = Math.max(this.quietUntil, oldest === undefined ? 0 : oldest + ms) - this.clock.now();
    if (wait >= 1000) this.options.progress?.(`Waiting ${inSeconds(wait)} for the rate limit`);
    if (wait > 0) await this.clock.sleep(wait);
    try {
      return await exchange(url, headers, this.config, this.options.signal);
    } finally {
      this.recent.push(this.clock.now());
    }
  }
}

/** Where a redirect or a next link leads: with the request's credentials on its own origin, and with none elsewhere. */
export function linkTarget(link: string, from: URL, request: HttpRequest): URL {
  const url = URL.canParse(link, from.href) ? new URL(link, from) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new HttpFault(
      'The server linked to something that is not a web address.',
      'Check the url and pagination.',
    );
  }
  const holdsSecret = (text: string) => maskValues(text, request.secrets) !== text;
  if (url.origin === request.url.origin) {
    for (const [key, value] of request.url.searchParams) {
      if (holdsSecret(value) && !url.searchParams.has(key)) url.searchParams.set(key, value);
    }
    return Object.assign(url, { username: request.url.username, password: request.url.password });
  }
  // Split by hand, because a signed address must keep its own spelling.
  const pairs = url.search.slice(1).split('&');
  Object.assign(url, { search: pairs.filter((pair) => !holdsSecret(pair)).join('&'), hash: '' });
  if (!holdsSecret(url.href)) return url;
  throw new HttpFault(
    'The server linked to another site, with a secret in the address.',
    'If you trust that site, put its address in url.',
  );
}

function inSeconds(ms: number): string {
  return formatDuration(Math.ceil(ms / 1000) * 1000);
}
