import type { HttpResponse } from './exchange.ts';
import { HttpFault } from './faults.ts';
import type { HttpConfig } from './http-config.ts';
import { membersOf, sliceAt } from './json-slice.ts';

/** One reply. `records` has the text of each, if it is a JSON document; the readers take any other format apart. */
export interface Page {
  response: HttpResponse;
  text: string;
  records?: string[];
  isList: boolean;
}

export function readPage(response: HttpResponse, config: HttpConfig): Page {
  const text = decode(response).trim();
  const type = response.headers['content-type'] ?? '';
  if (response.status === 204) return { response, text: '[]', records: [], isList: true };
  if (!text) throw new HttpFault('The reply is empty.', 'Check the url, or run again later.', 0);
  if (text.startsWith('<')) {
    throw new HttpFault(
      `The server answered ${response.status} with an HTML or XML page, not data.`,
      "Check that url is the API's address, and that no login page or firewall is in the way.",
      0,
    );
  }
  if (isJson(text) && /^[[{]/.test(text)) {
    const found = config.records ? recordsAt(text, config.records) : text;
    const isList = found.startsWith('[');
    return { response, text, records: isList ? [...membersOf(found).values()] : [found], isList };
  }
  const isLines = text.startsWith('{') && isJson(text.split('\n', 1).join(''));
  if (/^[[{]/.test(text) && !isLines) {
    throw new HttpFault('The reply is JSON that is cut short or malformed.', 'Run again later.', 0);
  }
  // One line of text is an apology, which the CSV reader could take for a header.
  const isTable = /csv/i.test(type) || (text.includes('\n') && !/\bapplication\/json\b/i.test(type));
  if (config.records || config.pagination || !(isLines || isTable)) {
    throw new HttpFault(
      'The reply is not a JSON object or list.',
      'Check the url. Only JSON can have records or pagination.',
    );
  }
  return { response, text: decode(response), isList: false };
}

function recordsAt(json: string, path: string): string {
  const found = sliceAt(json, path);
  if (found && /^[[{]/.test(found)) return found;
  const keys = [...membersOf(json).keys()].slice(0, 12).join(', ');
  throw new HttpFault(
    `The reply has no list or object at "${path}".`,
    `Check records. The reply's keys are: ${keys || 'none'}.`,
  );
}

function decode({ headers, body }: HttpResponse): string {
  const charset = /charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1] ?? 'utf-8';
  try {
    return new TextDecoder(charset, { fatal: true }).decode(body);
  } catch {
    throw new HttpFault(
      `The reply is not text in ${charset}.`,
      'A reply must be JSON, JSON Lines or CSV. Save any other file to the inbox.',
    );
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
