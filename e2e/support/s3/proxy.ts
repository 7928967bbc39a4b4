import { once } from 'node:events';
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  request,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Exchange {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** Of the store's reply, once there is one. */
  status?: number;
}

/** An S3 error to answer with, or what befalls the store's own reply. */
type Fault = { status: number; code: string } | 'lose-reply' | 'cut-body' | 'stall-body' | 'stall';

/** Stands before a test's S3 server until the test ends. `rule` may change a request, or name a fault for it. */
export async function s3Proxy(
  store: string,
  rule: (exchange: Exchange) => Fault | undefined = () => undefined,
) {
  const seen: Exchange[] = [];
  const relay = async (incoming: IncomingMessage, outgoing: ServerResponse) => {
    const { method = '', url = '', headers } = incoming;
    const exchange: Exchange = { method, url, headers, body: await buffer(incoming) };
    seen.push(exchange);
    const fault = rule(exchange);
    if (fault === 'stall') return;
    if (typeof fault === 'object') {
      outgoing.writeHead(fault.status).end(`<Error><Code>${fault.code}</Code><Message>No.</Message></Error>`);
      return;
    }
    const forwarded = request(store + exchange.url, { method, headers, agent: false }).end(exchange.body);
    const [reply] = (await once(forwarded, 'response')) as [IncomingMessage];
    const body = await buffer(reply);
    exchange.status = reply.statusCode;
    if (fault === 'lose-reply') return void outgoing.destroy();
    outgoing.writeHead(reply.statusCode ?? 500, reply.headers);
    if (!fault) outgoing.end(body);
    else outgoing.write(body.subarray(0, body.length / 2), () => fault === 'cut-body' && outgoing.destroy());
  };
  const server = createServer(
    (incoming, outgoing) => void relay(incoming, outgoing).catch(() => outgoing.destroy()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen };
}
