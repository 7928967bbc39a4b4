import { z } from 'zod';
import { durationSchema } from '../../duration.ts';

export const tlsFiles = z.strictObject({
  ca_file: z
    .string()
    .optional()
    .describe("A PEM file of the authorities to trust. Default: Node's own list."),
  cert_file: z.string().optional().describe('A PEM certificate, for a broker that asks clients for one.'),
  key_file: z.string().optional().describe('The PEM key of that certificate.'),
});

/** As written in a file, where any text may be a template. */
export const connectionSettings = z.strictObject({
  brokers: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe('Addresses such as host:9092, in a list or with commas. With none, Kafka is off.'),
  tls: z
    .union([z.boolean(), z.string(), tlsFiles])
    .optional()
    .describe('true to encrypt, or the certificate files to do it with.'),
  sasl: z
    .strictObject({
      mechanism: z.string().default('plain').describe('plain, scram-sha-256 or scram-sha-512.'),
      username: z.string().describe('With an empty name, there is no sign-in.'),
      password: z.string().describe("Keep it out of this file with {{ env_var('KAFKA_PASSWORD') }}."),
    })
    .optional()
    .describe('How to sign in.'),
});

export const kafkaConfig = z.strictObject({
  topic: z.string().min(1).describe('The topic. Like the other values, it may use var() and env_var().'),
  connection: z
    .string()
    .min(1)
    .optional()
    .describe('One of the connections in tarn.yml. Default: the one named kafka, if there is one.'),
  ...connectionSettings.shape,
  start: z
    .string()
    .regex(/^(earliest|latest)$|\{[{%]/, 'Write earliest or latest.')
    .default('earliest')
    .describe('Where the first run begins: earliest or latest.'),
  batch_size: z.int().min(1).max(1_000_000).default(100_000).describe('The most messages in one commit.'),
  retry_for: durationSchema.prefault('2m').describe('How long to wait for a broker that goes away in a run.'),
});

export type ConnectionSettings = z.infer<typeof connectionSettings>;
export type KafkaConfig = z.infer<typeof kafkaConfig>;

/** The columns that every source with `kafka` has, and so has its rejects table. */
export const KAFKA_COLUMNS = {
  _kafka_partition: 'INTEGER',
  _kafka_offset: 'BIGINT',
  _kafka_key: 'VARCHAR',
  _kafka_timestamp: 'TIMESTAMP',
};
