import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { z } from 'zod';
import { systemCode, TarnError } from '../../errors.ts';
import { tlsFiles } from './kafka-config.ts';

const DEFAULT_PORT = 9092;
const ADDRESS = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;
const MECHANISMS = {
  plain: 'PLAIN',
  'scram-sha-256': 'SCRAM-SHA-256',
  'scram-sha-512': 'SCRAM-SHA-512',
} as const;

export const topicSchema = z
  .string()
  .regex(
    /^(?!\.\.?$)[\w.-]{1,249}$/,
    "A topic's name has only letters, digits, dots, dashes and underscores.",
  );

/** A connection with its templates filled in. It holds a password, so it is never stored or shown. */
export const kafkaConnectionSchema = z.strictObject({
  brokers: z
    .union([z.string(), z.array(z.string())])
    .refine(
      (brokers) => listBrokers(brokers).length > 0 && listBrokers(brokers).every(parseAddress),
      'Write each broker as host:port, such as localhost:9092.',
    ),
  tls: z
    .union([z.boolean(), tlsFiles], { error: 'This must be true, false or certificate files.' })
    .optional(),
  sasl: z
    .strictObject({
      mechanism: z
        .string()
        .toLowerCase()
        .pipe(z.enum(['plain', 'scram-sha-256', 'scram-sha-512'])),
      username: z.string().min(1),
      password: z.string().min(1, 'The password is empty.'),
    })
    .optional(),
});

export type KafkaConnection = z.infer<typeof kafkaConnectionSchema>;

/** A topic, how to reach it, and where a table that has read none of it begins. */
export interface KafkaInput {
  connection: KafkaConnection;
  topic: string;
  start: 'earliest' | 'latest';
}

export function listBrokers(brokers: string | string[]): string[] {
  return [brokers].flat().flatMap((text) => text.split(/[\s,]+/).filter(Boolean));
}

function parseAddress(text: string): { host: string; port: number } | undefined {
  const [, bracketed, name, digits] = ADDRESS.exec(text) ?? [];
  const [host, port] = [bracketed ?? name, Number(digits ?? DEFAULT_PORT)];
  return host && port > 0 && port < 2 ** 16 ? { host, port } : undefined;
}

/** Options for any client of @platformatic/kafka. */
export function clientOptions({ brokers, tls, sasl }: KafkaConnection) {
  const bootstrapBrokers = listBrokers(brokers).flatMap((text) => parseAddress(text) ?? []);
  const files = typeof tls === 'object' ? tls : {};
  return {
    clientId: 'tarn',
    bootstrapBrokers,
    autocreateTopics: false,
    connectTimeout: 5000,
    requestTimeout: 15_000,
    ...(tls && {
      tls: { ca: readPem(files.ca_file), cert: readPem(files.cert_file), key: readPem(files.key_file) },
      // Hosted clusters route by the server name, which may not be an IP address.
      tlsServerName: bootstrapBrokers.every(({ host }) => !isIP(host)),
    }),
    ...(sasl && { sasl: { ...sasl, mechanism: MECHANISMS[sasl.mechanism] } }),
  };
}

function readPem(path: string | undefined): string | undefined {
  if (!path) return undefined;
  const hint = 'Check the files under tls. A relative path starts at the workspace.';
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw new TarnError('invalid', `${path} cannot be read (${systemCode(error)}).`, { hint });
  }
  if (!text.includes('-----BEGIN ')) throw new TarnError('invalid', `${path} is not a PEM file.`, { hint });
  return text;
}
