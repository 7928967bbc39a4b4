import { linkTarget } from './client.ts';
import { HttpFault } from './faults.ts';
import type { HttpRequest, Pagination } from './http-config.ts';
import { sliceAt } from './json-slice.ts';
import type { Page } from './page.ts';

export function firstPageUrl({ url }: HttpRequest, pagination: Pagination | undefined): URL {
  return pagination && 'start' in pagination ? withParam(url, pagination.param, pagination.start) : url;
}

/** The address after `page`, given how many pages and records have come so far. There is none after the last. */
export function nextPageUrl(
  request: HttpRequest,
  pagination: Pagination,
  page: Page,
  total: { pages: number; records: number },
): URL | undefined {
  if ('start' in pagination) {
    if (!page.isList) {
      throw new HttpFault(
        'The reply is one object, so its last page cannot be told.',
        'Set records to the list in it.',
      );
    }
    const position = pagination.start + (pagination.type === 'page' ? total.pages : total.records);
    return page.records?.length ? withParam(request.url, pagination.param, position) : undefined;
  }
  const next =
    pagination.type === 'link_header'
      ? nextLink(String(page.response.headers.link ?? ''))
      : pointerAt(page.text, pagination.path);
  if (!next) return undefined;
  return pagination.type === 'cursor'
    ? withParam(request.url, pagination.param, next)
    : linkTarget(next, page.response.url, request);
}

function withParam(url: URL, name: string, value: string | number): URL {
  const copy = new URL(url);
  copy.searchParams.set(name, String(value));
  return copy;
}

function pointerAt(json: string, path: string): string | undefined {
  const text = sliceAt(json, path);
  if (!text || text === 'null' || text === 'false') return undefined;
  if (/^[[{]/.test(text)) {
    throw new HttpFault(
      `The reply has a list or object at "${path}".`,
      'Point pagination.path at one value.',
    );
  }
  return text.startsWith('"') ? String(JSON.parse(text)) : text;
}

/** RFC 8288: `<address>; rel="next"`, among other links, and perhaps among other relations. */
function nextLink(header: string): string | undefined {
  for (const [, address, settings = ''] of header.matchAll(/<([^>]*)>((?:"[^"]*"|[^,"])*)/g)) {
    const [, quoted, bare = ''] = /;\s*rel\s*=\s*(?:"([^"]*)"|([^\s;]+))/i.exec(settings) ?? [];
    if ((quoted ?? bare).toLowerCase().split(/\s+/).includes('next')) return address;
  }
  return undefined;
}
