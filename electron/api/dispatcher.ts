import { inspect } from 'node:util';
import { cancelled, TarnError, toFailure } from '../engine/errors.ts';
import { redact } from '../engine/secrets.ts';
import type { App } from './app.ts';
import { appWideProcedures, procedures, type Method, type Reply, type Transport } from './contract.ts';
import type { Listener } from './events.ts';

/** The API in process. Each transport is a thin pipe to one of these. */
export class Dispatcher implements Transport {
  private readonly pending = new Map<string, { controller: AbortController; reply: Promise<unknown> }>();

  constructor(private readonly app: App) {}

  async call(id: string, method: string, input: unknown): Promise<Reply<unknown>> {
    if (!isMethod(method)) return failed(new TarnError('usage', `The API has no method "${method}".`));
    if (this.pending.has(id)) return failed(new TarnError('usage', `Call "${id}" is already pending.`));

    const controller = new AbortController();
    const reply = this.invoke(method, input, controller.signal);
    this.pending.set(id, { controller, reply });
    if (!Object.hasOwn(appWideProcedures, method)) this.app.tieToWorkspace(controller, reply);
    try {
      return await reply;
    } finally {
      this.pending.delete(id);
    }
  }

  cancel(id: string): void {
    this.pending.get(id)?.controller.abort(cancelled());
  }

  /** Cancels every pending call and waits for each to let go of what it holds. */
  async cancelAll(): Promise<void> {
    for (const id of this.pending.keys()) this.cancel(id);
    await Promise.all(Array.from(this.pending.values(), ({ reply }) => reply));
  }

  subscribe(listener: Listener): () => void {
    return this.app.subscribe(listener);
  }

  private async invoke(method: Method, input: unknown, signal: AbortSignal): Promise<Reply<unknown>> {
    const secrets = this.app.root === undefined ? undefined : this.app.lakehouse().secrets;
    // An SQL error quotes its statement, in which a template may have put a secret.
    const hide = (text: string) => (secrets ? redact(text, secrets) : text);
    try {
      const value = await procedures[method].invoke(input, { app: this.app, signal });
      return signal.aborted ? failed(cancelled()) : { ok: true, value: value ?? null };
    } catch (error) {
      const { message, hint, ...rest } = toFailure(signal.aborted ? cancelled() : error);
      // The reply carries no stack, and a fault of Tarn's own cannot be traced without one.
      if (rest.code === 'internal') console.error(`${method} failed: ${hide(inspect(error))}`);
      return { ok: false, error: { ...rest, message: hide(message), ...(hint && { hint: hide(hint) }) } };
    }
  }
}

export function failed(error: unknown) {
  return { ok: false, error: toFailure(error) } as const;
}

function isMethod(name: string): name is Method {
  return Object.hasOwn(procedures, name);
}
