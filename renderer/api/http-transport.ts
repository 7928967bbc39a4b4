import type { ApiEvent, Failure, Method, Reply, Transport } from '../../electron/api/contract.ts';

export interface Endpoint {
  origin: string;
  token: string;
}

type Listener = (event: ApiEvent) => void;

// A browser opens six connections to a host. One carries events, and one is left to the calls that never
// wait for a query, so that Stop works however many slow calls are pending.
const SLOW_CONNECTIONS = 4;
const QUICK_METHOD = /^((app|preferences|runs|workspace|files)\/|console\/(store-tab|progress)$)/;

const RECONNECT_MS = 1000;

const CANCELLED: Failure = { code: 'cancelled', message: 'Cancelled.' };

/** The API over the loopback server. Cancelling drops the request, and so needs no free connection. */
export function createHttpTransport(endpoint: Endpoint = endpointOfPage()): Transport {
  const pending = new Map<string, AbortController>();
  const inSlowLane = limiter(SLOW_CONNECTIONS);
  const events = new EventStream(endpoint);

  async function post(method: Method, input: unknown, signal: AbortSignal): Promise<Reply<unknown>> {
    // Otherwise the first events that this call causes could come before anyone listens.
    await events.ready;
    const { query, type, body } = encode(input);
    const response = await fetch(`${endpoint.origin}/api/${method}${query}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${endpoint.token}`, 'content-type': type },
      body,
      signal,
    });
    return (await response.json()) as Reply<unknown>;
  }

  return {
    async call(id, method, input) {
      const controller = new AbortController();
      const { signal } = controller;
      const send = () => post(method, input, signal);
      pending.set(id, controller);
      try {
        return await (QUICK_METHOD.test(method) ? send() : inSlowLane(send, signal));
      } catch (error) {
        if (signal.aborted) return { ok: false, error: CANCELLED };
        throw error;
      } finally {
        pending.delete(id);
      }
    },
    cancel: (id) => pending.get(id)?.abort(),
    subscribe: (listener) => events.subscribe(listener),
  };
}

/** A piece of a file travels as it is, as it does over IPC. */
function encode(input: unknown) {
  const { bytes, ...rest } = (input ?? {}) as Record<string, unknown>;
  if (!(bytes instanceof Uint8Array))
    return { query: '', type: 'application/json', body: JSON.stringify(input ?? {}) };
  const query = new URLSearchParams(rest as Record<string, string>).toString();
  return {
    query: `?${query}`,
    type: 'application/octet-stream',
    body: new Blob([bytes as Uint8Array<ArrayBuffer>]),
  };
}

/**
 * Moves the token from the address bar to storage, where a reload or a second tab finds it. A cookie would
 * also be sent to every other port of this machine.
 */
function endpointOfPage(): Endpoint {
  const url = new URL(location.href);
  const given = url.searchParams.get('token');
  try {
    if (given) localStorage.setItem('tarn-token', given);
    url.searchParams.delete('token');
    history.replaceState(history.state, '', url);
    return { origin: url.origin, token: localStorage.getItem('tarn-token') ?? '' };
  } catch {
    // Storage is blocked, so the address is the only place where the token survives a reload.
    return { origin: url.origin, token: given ?? '' };
  }
}

/** Runs at most `size` tasks at once. A task whose signal aborts while it waits is dropped. */
function limiter(size: number) {
  const waiting = new Set<() => void>();
  let free = size;
  return async <T>(task: () => Promise<T>, signal: AbortSignal): Promise<T> => {
    if (free > 0) free--;
    else {
      await new Promise<void>((resolve, reject) => {
        waiting.add(resolve);
        signal.addEventListener('abort', () => waiting.delete(resolve) && reject(new Error('Cancelled.')));
      });
    }
    try {
      return await task();
    } finally {
      const [next] = waiting;
      if (next && waiting.delete(next)) next();
      else free++;
    }
  };
}

/** Reads pushed events, reconnecting when it must; the server replays what was missed. */
class EventStream {
  /** Settles once the stream is open, or has failed to open. */
  ready: Promise<void> = Promise.resolve();
  private readonly listeners = new Set<Listener>();
  private readonly page = typeof document === 'undefined' ? undefined : document;
  private connection?: AbortController;
  private position?: number;

  constructor(private readonly endpoint: Endpoint) {
    this.page?.addEventListener('visibilitychange', () => this.update());
  }

  subscribe(listener: Listener): () => void {
    this.listeners.add(listener);
    this.update();
    return () => {
      this.listeners.delete(listener);
      this.update();
    };
  }

  /** Tabs share the six connections, so one in the background gives its own up once it can resume. */
  private update(): void {
    const paused = this.page?.hidden && this.position !== undefined;
    if (this.listeners.size === 0 || paused) {
      this.connection?.abort();
      this.connection = undefined;
      if (this.listeners.size === 0) this.position = undefined;
    } else if (!this.connection) {
      const { signal } = (this.connection = new AbortController());
      this.ready = new Promise((opened) => void this.follow(signal, opened));
    }
  }

  private async follow(signal: AbortSignal, opened: () => void): Promise<void> {
    while (!signal.aborted) {
      const outcome = await this.read(signal, opened).catch(() => 'dropped');
      opened();
      if (outcome === 'refused') return;
      if (!signal.aborted) await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
    }
  }

  private async read(signal: AbortSignal, opened: () => void): Promise<'refused' | 'dropped'> {
    const query = this.position === undefined ? '' : `?after=${this.position}`;
    const headers = { authorization: `Bearer ${this.endpoint.token}` };
    const response = await fetch(`${this.endpoint.origin}/api/events${query}`, { headers, signal });
    if (!response.ok || !response.body) return 'refused';

    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = '';
    for (let chunk = await reader.read(); !chunk.done && !signal.aborted; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split('\n');
      rest = lines.pop() ?? '';
      for (const line of lines) this.deliver(JSON.parse(line) as { position: number; event?: ApiEvent });
      opened();
    }
    return 'dropped';
  }

  private deliver({ position, event }: { position: number; event?: ApiEvent }): void {
    this.position = position;
    // As with DOM events, a listener that throws is reported and harms neither the others nor the stream.
    if (event) for (const listener of this.listeners) queueMicrotask(() => listener(event));
    else this.update();
  }
}
