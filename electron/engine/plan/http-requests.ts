import { unescape as percentDecoded } from 'node:querystring';
import { isCredentialName, maskValues, type Secrets } from '../secrets.ts';
import type { HttpConfig, HttpRequest } from '../sources/http/http-config.ts';
import { readsInbox } from '../sources/source-config.ts';
import { splitTableName } from '../table-name.ts';
import type { PipelineScope } from './compile.ts';
import { asText, renderSetting, settingFault, type SourceScope, sourceScope } from './source-templates.ts';
import type { SourceStep, Step } from './step.ts';

/** A source's `http` settings, and all but the secrets that it takes to fill them in. */
export interface PlannedHttp extends SourceScope {
  config: HttpConfig;
  isOn: boolean;
}

const MAX_ITEMS = 10_000;
const KEY_SLOT = /(api[-_]?key|(access|auth|api)[-_]?token|^app_?id|^authorization)$/i;

export function planHttp(
  config: HttpConfig,
  place: SourceScope['place'],
  pipeline: PipelineScope,
): PlannedHttp {
  const scope = sourceScope(config, place, pipeline);
  const enabled = renderSetting('http.enabled', config.enabled, scope, (name) => pipeline.environment[name]);
  const word = asText(enabled).trim().toLowerCase();
  if (!['true', 'false', ''].includes(word))
    throw settingFault('http.enabled', scope, 'This must be true or false.');
  return { ...scope, config, isOn: word === 'true' };
}

/** A source with nothing to read: it has no files, and its requests and its topic are switched off. */
export function isSwitchedOff(step: Step): boolean {
  return step.kind === 'source' && !readsInbox(step.config) && !step.http?.isOn && !step.kafka?.isOn;
}

/** The requests of a source, whether or not it is switched on. */
export function httpRequests({ name, http }: SourceStep, secrets: Secrets): HttpRequest[] {
  if (!http) return [];
  const { table } = splitTableName(name);
  const requests = new Map<string, HttpRequest>();
  for (const item of itemsOf(http, secrets)) {
    const request = requestFor(item, item === undefined ? table : `${table}/${labelOf(item)}`, http, secrets);
    const earlier = requests.get(request.name);
    if (earlier && JSON.stringify(earlier) !== JSON.stringify(request)) {
      throw settingFault(
        'http.name',
        http,
        `Two requests are both named ${request.name}.`,
        'Use {{ item }} in the name.',
      );
    }
    requests.set(request.name, request);
  }
  return [...requests.values()];
}

function itemsOf(http: PlannedHttp, secrets: Secrets): unknown[] {
  const { for_each: list } = http.config;
  if (list === undefined) return [undefined];
  const items = renderSetting('http.for_each', list, http, (name) => secrets.get(name));
  if (Array.isArray(items) && items.length <= MAX_ITEMS) return items;
  throw settingFault(
    'http.for_each',
    http,
    `This must be a list of at most ${MAX_ITEMS} items.`,
    "Write [a, b], or {{ var('name') }} for a param whose default is a list.",
  );
}

function requestFor(item: unknown, defaultName: string, http: PlannedHttp, secrets: Secrets): HttpRequest {
  const { config } = http;
  const hidden = new Set<string>();
  /** `slot` names the header or query param, which can mark as a credential what the variable's name does not. */
  const fill = (key: string, setting: unknown, { slot = '', shown = item } = {}): string => {
    const read = (variable: string) => {
      const value = secrets.get(variable);
      if (value && (isCredentialName(slot) || secrets.values().includes(value))) hidden.add(value.trim());
      return value;
    };
    const values = shown === undefined ? {} : { item: shown };
    const parts = [setting].flat().map((part) => renderSetting(`http.${key}`, part, http, read, values));
    const text = asText(parts).trim();
    // Such a value is a key even if it was typed in, or a template has reshaped it.
    if (KEY_SLOT.test(slot)) hidden.add(text.replace(/^(Bearer|Basic|Token) +/i, ''));
    return text;
  };

  const isWholeAddress = /^\{\{\s*item(\.\w+)*\s*\}\}$/.test(config.url);
  const url = parseAddress(fill('url', config.url, { shown: isWholeAddress ? item : escaped(item) }), http);
  if (url.password) {
    hidden.add(percentDecoded(url.password));
    hidden.add(Buffer.from(percentDecoded(`${url.username}:${url.password}`)).toString('base64'));
  }
  for (const [slot, setting] of Object.entries(config.query)) {
    const value = fill(`query.${slot}`, setting, { slot });
    if (value) url.searchParams.set(slot, value);
  }
  const headers: Record<string, string> = {};
  for (const [slot, setting] of Object.entries(config.headers)) {
    const value = fill(`headers.${slot}`, setting, { slot });
    if (/[^\t\x20-\x7e]/.test(value)) {
      throw settingFault(
        `http.headers.${slot}`,
        http,
        'A header is one line of ASCII text.',
        'Check the value for stray characters.',
      );
    }
    if (value) headers[slot.toLowerCase()] = value;
  }
  const name = config.name ? fill('name', config.name) : defaultName;
  const values = [...hidden].filter((value) => !/^(|Bearer|Basic|Token)$/i.test(value));
  return { name: maskValues(`http/${name}`, values), url, headers, secrets: values };
}

function parseAddress(text: string, scope: SourceScope): URL {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw settingFault('http.url', scope, 'This is not a web address.', 'Start it with https:// or http://.');
  }
  // No escape keeps these from climbing the path.
  if (/^[^?#]*\/\.\.?([/?#]|$)/.test(text)) {
    throw settingFault(
      'http.url',
      scope,
      'A part of the path is "." or "..".',
      'Check the url and its items.',
    );
  }
  return new URL(text);
}

/** An item as it goes into an address, where its `/`, `?` and `#` are only text. */
function escaped(item: unknown): unknown {
  if (typeof item === 'string') return encodeURIComponent(item);
  if (Array.isArray(item)) return item.map(escaped);
  if (typeof item !== 'object' || item === null) return item;
  return Object.fromEntries(Object.entries(item).map(([key, value]) => [key, escaped(value)]));
}

function labelOf(item: unknown): string {
  return asText(typeof item === 'object' && item !== null ? Object.values(item) : item);
}
