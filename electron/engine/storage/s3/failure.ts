import { messageOf, TarnError } from '../../errors.ts';

export type Action = 'read' | 'list' | 'write' | 'delete';

/** The store knows the credentials, and they do not allow this. */
export class AccessDenied extends TarnError {}

const PERMISSIONS: Record<Action, string> = {
  read: 's3:GetObject and s3:ListBucket',
  list: 's3:ListBucket',
  write: 's3:PutObject',
  delete: 's3:DeleteObject',
};

const SIGN_IN =
  'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give a profile or keys under storage in tarn.yml. ' +
  'For single sign-on, run "aws sso login".';

/** Patterns of the error's name and code, each with what it means and what to do. */
const CAUSES: [RegExp, string, string][] = [
  [/NoSuchBucket/, 'the bucket does not exist', 'Check its name and the endpoint, or create it.'],
  [
    /InvalidAccessKeyId/,
    'the store does not know the access key',
    'Check the access key ID and the endpoint.',
  ],
  [/SignatureDoesNotMatch/, 'the secret key is wrong', 'Check the secret access key.'],
  [/ExpiredToken|InvalidToken|TokenRefreshRequired/, 'the credentials have expired', SIGN_IN],
  [/CredentialsProviderError|TokenProviderError/, 'no usable credentials were found', SIGN_IN],
  [/RequestTimeTooSkewed/, "this computer's clock is wrong", 'Set the date and time.'],
  [
    /PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraint|InvalidRegion/,
    'the bucket is in another region',
    "Set region to the bucket's own.",
  ],
  [
    /ENOTFOUND|EAI_AGAIN/,
    'the name of the server was not found',
    'Check the endpoint, the region and the network.',
  ],
  [
    /ECONNREFUSED|E(HOST|NET)UNREACH/,
    'nothing answers there',
    'Check the endpoint, and that the store is running.',
  ],
  [
    /EPROTO|WRONG_VERSION_NUMBER/,
    'the server does not use TLS',
    'Check whether the endpoint should start with http://.',
  ],
  [
    /CERT|UNABLE_TO_VERIFY/,
    "the server's certificate is not trusted",
    "Set NODE_EXTRA_CA_CERTS to a file with its authority's certificate.",
  ],
  [/Timeout|ETIMEDOUT|ECONNRESET|EPIPE/, 'the store stopped answering', 'Check the network, then try again.'],
];

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}

function labelOf(error: unknown): string {
  return error instanceof Error ? `${error.name} ${'code' in error ? String(error.code) : ''}` : '';
}

export function isMissingKey(error: unknown): boolean {
  return /^(NoSuchKey|NotFound) /.test(labelOf(error));
}

export function isUnimplemented(error: unknown): boolean {
  return statusOf(error) === 501 || labelOf(error).startsWith('NotImplemented');
}

export function isInterrupted(error: unknown): boolean {
  return /TimeoutError|ECONNRESET|PREMATURE_CLOSE/.test(labelOf(error));
}

export function explain(error: unknown, action: Action, address: string, endpoint?: string): unknown {
  // A fault of the local disk is not the store's.
  if (error instanceof TarnError || (error instanceof Error && 'path' in error)) return error;
  const failed = `Could not ${action} ${address}${endpoint ? ` at ${endpoint}` : ''}`;
  const label = labelOf(error);
  const [, reason, hint] = CAUSES.find(([pattern]) => pattern.test(label)) ?? [];
  if (reason) return new TarnError('storage', `${failed}: ${reason}.`, { hint, cause: error });
  const status = statusOf(error);
  if (status === 403 || label.startsWith('AccessDenied')) {
    return new AccessDenied('storage', `${failed}: access is denied.`, {
      hint: `Use credentials that have ${PERMISSIONS[action]} there.`,
      cause: error,
    });
  }
  const [detail] = messageOf(error).split('\n');
  return new TarnError(
    'storage',
    `${failed}: ${status ? `the server answered ${status} (${detail})` : detail}.`,
    {
      hint:
        status !== undefined && status >= 500
          ? 'The store is busy or failing. Try again later.'
          : "Check that the endpoint is the address of the store's S3 interface, and the region.",
      cause: error,
    },
  );
}
