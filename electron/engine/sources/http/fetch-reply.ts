import { createHash } from 'node:crypto';
import { TarnError } from '../../errors.ts';
import { maskValues } from '../../secrets.ts';
import { HttpClient } from './client.ts';
import { HttpFault, tooLarge } from './faults.ts';
import type { HttpConfig, HttpRequest } from './http-config.ts';
import { type Page, readPage } from './page.ts';
import { firstPageUrl, nextPageUrl } from './pagination.ts';
import { wrapReply } from './wrap.ts';

/** What one request gave, over all its pages, with its secrets masked. */
export interface Reply {
  name: string;
  /** A JSON array of the records, or else the body as it came. With `wrap`, the one record. */
  text: string;
  /** The text of each record, when the reply is a JSON document or is wrapped. */
  records?: string[];
  hash: string;
  echoedSecret: boolean;
}

/** It needs neither a table nor a disk, so a reply can go to a topic as well as to the lake. */
export function fetchReply(client: HttpClient, request: HttpRequest): Promise<Reply> {
  return explaining(request, async () => {
    const requestedAt = new Date();
    const pages = await fetchPages(client, request);
    const sent = pages[0]?.records && pages.flatMap((page) => page.records ?? []);
    const whole = sent ? `[${sent.join(',\n')}]` : (pages[0]?.text ?? '');
    const text = maskValues(whole, request.secrets);
    const echoedSecret = text !== whole;
    const records = echoedSecret ? sent?.map((record) => maskValues(record, request.secrets)) : sent;
    const { name } = request;
    const { wrap, pagination } = client.config;
    if (!wrap) return { name, text, records, hash: sha256(text), echoedSecret };

    const isOneObject = !pagination && !pages[0]?.isList;
    const reply = records ? ((isOneObject ? records[0] : undefined) ?? text) : JSON.stringify(text);
    const record = wrapReply(wrap, reply, requestedAt, new Date());
    return { name, text: record, records: [record], hash: sha256(record), echoedSecret };
  });
}

/** Asks once for the first page, to see whether the settings work. */
export function probe(config: HttpConfig, request: HttpRequest, signal?: AbortSignal) {
  const client = new HttpClient({ ...config, retries: { ...config.retries, count: 0 } }, { signal });
  const { pagination } = config;
  return explaining(request, async () => {
    const page = await client.get(firstPageUrl(request, pagination), request, (each) =>
      readPage(each, config),
    );
    const records = page.records?.length;
    const next = pagination && nextPageUrl(request, pagination, page, { pages: 1, records: records ?? 0 });
    return { address: addressOf(request), status: page.response.status, records, hasNextPage: Boolean(next) };
  });
}

async function fetchPages(client: HttpClient, request: HttpRequest): Promise<Page[]> {
  const { config } = client;
  const { pagination } = config;
  const pages: Page[] = [];
  const seen = new Set<string>();
  let [bytes, records] = [0, 0];
  for (let url: URL | undefined = firstPageUrl(request, pagination); url;) {
    seen.add(url.href);
    const page: Page = await client
      .get(url, request, (response) => readPage(response, config))
      .catch((error: unknown) => {
        if (!(error instanceof HttpFault) || pages.length === 0) throw error;
        throw new HttpFault(`Page ${pages.length + 1} failed. ${error.message}`, error.hint);
      });
    pages.push(page);
    bytes += page.response.body.length;
    records += page.records?.length ?? 0;
    if (bytes > config.max_size) throw tooLarge(config.max_size);
    if (!pagination) break;

    url = nextPageUrl(request, pagination, page, { pages: pages.length, records });
    const content = page.records?.length ? sha256(page.records.join()) : undefined;
    if ((content && seen.has(content)) || (url && seen.has(url.href))) {
      throw new HttpFault(
        `The pages go round in a loop, from page ${pages.length}.`,
        "Check pagination's param and path against the service's documentation.",
      );
    }
    if (content) seen.add(content);
    // Numbered pages end with an empty one, which does not count.
    if (url && pages.length >= pagination.max_pages + Number('start' in pagination)) {
      throw new HttpFault(
        `There are more than ${pagination.max_pages} pages.`,
        'Ask for larger pages or fewer records, or raise pagination.max_pages.',
      );
    }
  }
  return pages;
}

async function explaining<T>(request: HttpRequest, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof HttpFault)) throw error;
    const hide = (text: string) => maskValues(text, request.secrets);
    throw new TarnError('remote', `GET ${addressOf(request)}: ${hide(error.message)}`, {
      hint: hide(error.hint),
    });
  }
}

/** Without the query, where a key is most often found. */
function addressOf({ url, secrets }: HttpRequest): string {
  return maskValues(url.origin + url.pathname, secrets);
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
