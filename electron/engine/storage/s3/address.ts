import { TarnError } from '../../errors.ts';

export interface S3Address {
  bucket: string;
  /** Empty, or ending in one slash. */
  prefix: string;
}

export const ADDRESS_RULE = 'Write it as s3://bucket or s3://bucket/prefix.';

export function isS3Address(location: string): boolean {
  return /^s3a?:\/\//i.test(location);
}

/** Repeated slashes mean one, as they do in a path. Undefined if the text is no address. */
export function readS3Address(location: string): S3Address | undefined {
  const [, bucket, path = ''] = /^s3a?:\/\/([a-z\d][\w.-]{1,253}[a-z\d])(\/\P{Cc}*)?$/iu.exec(location) ?? [];
  const parts = path.split('/').filter(Boolean);
  if (!bucket || parts.some((part) => part === '.' || part === '..')) return undefined;
  return { bucket, prefix: parts.map((part) => `${part}/`).join('') };
}

export function parseS3Address(location: string): S3Address {
  const address = readS3Address(location);
  if (!address) throw new TarnError('usage', `"${location}" is not an S3 address.`, { hint: ADDRESS_RULE });
  return address;
}

export function formatS3Address({ bucket, prefix }: S3Address): string {
  return `s3://${bucket}/${prefix}`.replace(/\/$/, '');
}
