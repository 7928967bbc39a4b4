import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import { sharedPath } from './paths.ts';

export interface Seen {
  url: URL;
  headers: IncomingHttpHeaders;
}

export type Responder = (response: ServerResponse, request: Seen) => void;

export function reply(status: number, body: string | Uint8Array = '', headers = {}): Responder {
  return (response) => void response.writeHead(status, headers).end(body);
}

export function json(value: unknown, status = 200, headers = {}): Responder {
  return reply(status, JSON.stringify(value), { 'content-type': 'application/json', ...headers });
}

const PAGE = '<!doctype html><html><head><title>Just a moment</title></head><body>Wait</body></html>';
const HTML = { 'content-type': 'text/html' };

export const faults = {
  tooManyRequests: (retryAfter = '0') => reply(429, PAGE, { ...HTML, 'retry-after': retryAfter }),
  serverError: () => reply(500, 'Internal Server Error'),
  html: () => reply(200, PAGE, HTML),
  cutBody: (): Responder => (response) => {
    response.writeHead(200, { 'content-length': 1000 }).write('{"prices": [[1', () => response.destroy());
  },
  stall: (): Responder => () => undefined,
  stalledBody: (): Responder => (response) => void response.writeHead(200).write('{"prices": ['),
};

/** Answers as CoinGecko, Fear & Greed and OpenWeather do, from their saved replies. */
const replay: Responder = (response, request) => {
  const { pathname, searchParams } = request.url;
  const saved = (name: string, missing = 'not found') => {
    const path = sharedPath('data/crypto', name);
    return existsSync(path)
      ? reply(200, readFileSync(path), { 'content-type': 'application/json' })
      : json({ error: missing }, 404);
  };
  const coin = /\/coins\/([\w-]+)\/market_chart$/.exec(pathname)?.[1];
  if (coin) saved(`market_chart/${coin}.json`, 'coin not found')(response, request);
  else if (pathname.endsWith('/simple/price')) saved('simple_price.json')(response, request);
  else if (/\/fng\/?$/.test(pathname))
    fearAndGreed(Number(searchParams.get('limit') ?? 1))(response, request);
  else if (pathname.endsWith('/data/2.5/weather')) currentWeather(searchParams)(response, request);
  else json({ error: 'not found' }, 404)(response, request);
};

function readShared(name: string) {
  return JSON.parse(readFileSync(sharedPath('data', name), 'utf8'));
}

function fearAndGreed(limit: number): Responder {
  const history = readShared('crypto/fear_greed/fng_history_data_array.json');
  const envelope = readShared('crypto/fear_greed/fng_limit2_full_response.json');
  return json({ ...envelope, data: limit > 0 ? history.slice(0, limit) : history });
}

function currentWeather(query: URLSearchParams): Responder {
  if (!query.get('appid')) return json({ cod: 401, message: 'Invalid API key.' }, 401);
  const cities = readShared('weather/multi_city_snapshot.json');
  const name = query.get('q')?.split(',')[0]?.toLowerCase();
  const coord = { lat: Number(query.get('lat')), lon: Number(query.get('lon')) };
  const city = name ? cities.find((each) => each.name.toLowerCase() === name) : { ...cities[0], coord };
  return city ? json(city) : json({ cod: '404', message: 'city not found' }, 404);
}

/** A server on loopback. Close it when the test ends: `onTestFinished(server.close)`. */
export async function startReplayServer() {
  const requests: Seen[] = [];
  const scripts = new Map<string, Responder[]>();
  const server = createServer((request, response) => {
    const seen = { url: new URL(request.url ?? '/', url), headers: request.headers };
    requests.push(seen);
    const script = scripts.get(seen.url.pathname) ?? [];
    ((script.length > 1 ? script.shift() : script[0]) ?? replay)(response, seen);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  const url = `http://127.0.0.1:${typeof address === 'object' ? address?.port : ''}`;
  return {
    url,
    requests,
    /** The saved reply, for the end of a script. */
    replay,
    /** Requests for this path get these answers in turn, and the last one from then on. */
    on: (path: string, ...responders: Responder[]) => void scripts.set(path, responders),
    close: async () => {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
