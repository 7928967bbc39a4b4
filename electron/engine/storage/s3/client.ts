import { createHash } from 'node:crypto';
import { IncomingMessage } from 'node:http';
import type { S3Client } from '@aws-sdk/client-s3';
import { cancelled } from '../../errors.ts';

export type Sdk = typeof import('@aws-sdk/client-s3');

/** Whatever is left out comes from the standard AWS variables and files. */
export interface S3Options {
  endpoint?: string;
  region?: string;
  profile?: string;
  credentials?: { accessKeyId: string; secretAccessKey: string };
  /** The user's word that nobody else writes, which makes a store without conditional writes usable. */
  singleWriter?: boolean;
  /** How long a store may stay silent before the request is tried again. */
  silenceMs?: number;
}

export const ATTEMPTS = 4;
const CONNECT_MS = 5000;
const SILENCE_MS = 30_000;
const SOCKETS = 256;

/** One client for all the buckets of a workspace. The SDK is loaded by the first request. */
export class S3Connection {
  private closed = false;
  private current?: { key: string; opened: Promise<{ sdk: Sdk; client: S3Client }> };

  /** `options` is read for each request, so a key that is added to the keychain counts at once. */
  constructor(readonly options: () => S3Options) {}

  open(): Promise<{ sdk: Sdk; client: S3Client }> {
    if (this.closed) throw cancelled();
    const options = this.options();
    const key = JSON.stringify(options);
    if (this.current?.key !== key) this.current = { key, opened: createClient(options) };
    return this.current.opened;
  }

  /** The custom endpoint, if there is one. */
  endpoint(): string | undefined {
    return endpointOf(this.options());
  }

  close(): void {
    this.current?.opened.then(
      ({ client }) => client.destroy(),
      () => {},
    );
    this.closed = true;
  }
}

function endpointOf({ endpoint }: S3Options): string | undefined {
  const given = endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL;
  return given?.replace(/\/+$/, '') || undefined;
}

async function createClient(options: S3Options): Promise<{ sdk: Sdk; client: S3Client }> {
  // The notice is about the SDK's future releases, which a user can do nothing about.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const sdk = await import('@aws-sdk/client-s3');
  const { profile, credentials, silenceMs = SILENCE_MS } = options;
  const endpoint = endpointOf(options);
  const agent = { maxSockets: SOCKETS };
  const client = new sdk.S3Client({
    endpoint,
    forcePathStyle: endpoint !== undefined,
    region: options.region ?? (await new sdk.S3Client({ profile }).config.region().catch(() => 'us-east-1')),
    followRegionRedirects: endpoint === undefined,
    profile,
    credentials: credentials && { ...credentials },
    maxAttempts: ATTEMPTS,
    // Many compatible stores refuse the CRC32 headers that the SDK otherwise sends.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    expectContinueHeader: false,
    requestHandler: {
      connectionTimeout: CONNECT_MS,
      socketTimeout: silenceMs,
      httpAgent: agent,
      httpsAgent: agent,
    },
  });
  client.middlewareStack.add(
    (next) => (call) => {
      checkWithMd5(call.request as { headers: Record<string, string>; body?: unknown });
      return next(call);
    },
    { step: 'build', priority: 'low' },
  );
  client.middlewareStack.add(
    (next) => async (call) => {
      const result = await next(call);
      limitSilence((result.response as { body?: unknown }).body, silenceMs);
      return result;
    },
    { step: 'deserialize', priority: 'low' },
  );
  return { sdk, client };
}

/** Every store checks Content-MD5. A batch delete must have a checksum, and the SDK's choice there is CRC32. */
function checkWithMd5({ headers, body }: { headers: Record<string, string>; body?: unknown }): void {
  for (const name of Object.keys(headers)) {
    if (/^x-amz-(sdk-)?checksum-/i.test(name)) Reflect.deleteProperty(headers, name);
  }
  if (typeof body === 'string' || body instanceof Uint8Array) {
    headers['content-md5'] = createHash('md5').update(body).digest('base64');
  }
}

/** The SDK's own time limit ends with the reply's headers. */
function limitSilence(body: unknown, ms: number): void {
  if (!(body instanceof IncomingMessage) || body.complete) return;
  body.setTimeout(ms, () =>
    body.destroy(Object.assign(new Error('The reply stopped arriving.'), { name: 'TimeoutError' })),
  );
}
