import { z } from 'zod';
import { TarnError } from '../errors.ts';
import type { Secrets } from '../secrets.ts';
import { ADDRESS_RULE, formatS3Address, parseS3Address, readS3Address } from '../storage/s3/address.ts';
import type { S3Options } from '../storage/s3/client.ts';
import { isValidName, NAME_RULE } from '../table-name.ts';

const DEFAULT_CACHE_SIZE = '10GB';
const SIZE = /^(\d+(?:\.\d+)?)\s*([KMGT])(i?)B$/i;
export const VARIABLE = /^\{\{\s*env_var\(\s*(['"])([A-Za-z_]\w*)\1\s*(?:,\s*(['"])(.*)\3\s*)?\)\s*\}\}$/;
const VARIABLE_FORM = `"{{ env_var('NAME') }}"`;
const ENDPOINT_RULE =
  'Write the endpoint as a URL such as https://minio.example.com:9000, with no password in it.';

export const s3AddressSchema = z
  .string()
  .refine((text) => readS3Address(text) !== undefined, `This is not an S3 address.\n${ADDRESS_RULE}`)
  .transform((text) => formatS3Address(parseS3Address(text)));

const value = z
  .string()
  .refine(
    (text) => !/\{[{%]/.test(text) || VARIABLE.test(text),
    `The only template here is ${VARIABLE_FORM}.`,
  );

/** A value that is sent to the endpoint as it is. Someone else's tarn.yml must not be able to send a secret there. */
function sentValue(endings: string[]) {
  const isFit = (name: string) =>
    !/SECRET|PASS|TOKEN/.test(name) && endings.some((ending) => name.endsWith(ending));
  return value.refine(
    (text) => !VARIABLE.test(text) || isFit(VARIABLE.exec(text)?.[2]?.toUpperCase() ?? ''),
    `This value is sent to the store, so it cannot come from a secret.\nName a variable that ends in ${endings.join(' or ')}.`,
  );
}

export const storageSchema = z.strictObject({
  location: s3AddressSchema
    .optional()
    .describe('Where the lake is, as s3://bucket/prefix. Default: in the workspace.'),
  layers: z
    .record(z.string().refine(isValidName, `This cannot name a schema.\n${NAME_RULE}`), s3AddressSchema)
    .optional()
    .describe('Schemas that are kept somewhere else, such as gold: s3://other/prefix.'),
  endpoint: value
    .refine((text) => VARIABLE.test(text) || isEndpoint(text), ENDPOINT_RULE)
    .optional()
    .describe('The URL of a store other than AWS, such as MinIO or R2.'),
  region: sentValue(['REGION'])
    .optional()
    .describe('Default: that of the AWS environment or profile, or else us-east-1.'),
  profile: value.optional().describe('A profile in the AWS configuration files.'),
  access_key_id: sentValue(['ID', 'USER', 'ACCESS_KEY'])
    .optional()
    .describe('With secret_access_key, replaces the standard AWS credentials.'),
  secret_access_key: z
    .string()
    .refine(
      (text) => VARIABLE.test(text) && !VARIABLE.exec(text)?.[4],
      `A secret does not belong in this file.\nWrite ${VARIABLE_FORM}, and set NAME in the environment or under Secrets in Settings.`,
    )
    .optional()
    .describe(`Always ${VARIABLE_FORM}.`),
  single_writer: z
    .boolean()
    .optional()
    .describe('true promises that only one process writes, for a store that ignores If-None-Match.'),
  cache_size: z
    .string()
    .regex(SIZE, 'Expected a size such as 10GB.')
    .optional()
    .describe(`Disk space for copies of remote files. Default: ${DEFAULT_CACHE_SIZE}.`),
});

export type StorageSettings = z.infer<typeof storageSchema>;

export function isRemote({ location, layers = {} }: StorageSettings): boolean {
  return location !== undefined || Object.keys(layers).length > 0;
}

export function cacheBytes({ cache_size = DEFAULT_CACHE_SIZE }: StorageSettings): number {
  const [, count, unit = '', binary] = SIZE.exec(cache_size) ?? [];
  return Number(count) * (binary ? 1024 : 1000) ** ('KMGT'.indexOf(unit.toUpperCase()) + 1);
}

/** The settings with their variables looked up. */
export function s3Options(settings: StorageSettings, secrets: Secrets): S3Options {
  const read = (key: 'endpoint' | 'region' | 'profile' | 'access_key_id' | 'secret_access_key') => {
    const [, , name, , fallback] = VARIABLE.exec(settings[key] ?? '') ?? [];
    const text = name ? (secrets.get(name) ?? fallback) : settings[key];
    if (name && text === undefined) {
      throw invalid(
        `The storage's ${key} needs ${name}, which is not set.`,
        'Set it in the environment, or under Secrets in Settings.',
      );
    }
    return text?.trim() || undefined;
  };
  const [endpoint, accessKeyId, secretAccessKey] = [
    read('endpoint'),
    read('access_key_id'),
    read('secret_access_key'),
  ];
  if (endpoint && !isEndpoint(endpoint)) throw invalid("The storage's endpoint is not a URL.", ENDPOINT_RULE);
  if (!accessKeyId !== !secretAccessKey) {
    throw invalid(
      'The storage has only one of its two keys.',
      'Give both access_key_id and secret_access_key, or neither.',
    );
  }
  return {
    endpoint,
    region: read('region'),
    profile: read('profile'),
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined,
    singleWriter: settings.single_writer,
  };
}

function isEndpoint(text: string): boolean {
  return /^https?:\/\/[^@?#\s]+$/i.test(text) && URL.canParse(text);
}

function invalid(message: string, hint: string): TarnError {
  return new TarnError('invalid', message, { file: 'tarn.yml', hint });
}
