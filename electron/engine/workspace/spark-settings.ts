import { z } from 'zod';
import { FIXED_CONF } from '../compute/spark/cluster.ts';
import { parseSparkUrl, URL_RULE } from '../compute/spark/url.ts';
import { durationSchema } from '../duration.ts';
import { VARIABLE } from './storage-settings.ts';

/** What is sent to the cluster comes only from a variable meant for it, so someone else's tarn.yml can take no other secret. */
function isSparkVariable(text: string, ending: RegExp): boolean {
  const name = VARIABLE.exec(text)?.[2] ?? '';
  return /SPARK/i.test(name) && ending.test(name);
}

const urlSchema = z.string().superRefine((text, context) => {
  const refuse = (message: string) => context.addIssue({ code: 'custom', message });
  if (VARIABLE.test(text) && !isSparkVariable(text, /(URL|REMOTE)$/i)) {
    return refuse('Name a variable that has SPARK in it and ends in URL or REMOTE.');
  }
  const written = VARIABLE.test(text) ? VARIABLE.exec(text)?.[4] : text;
  if (!written) return;
  const url = parseSparkUrl(written);
  if (!url) refuse(`This is not a Spark Connect address.\n${URL_RULE}`);
  else if (url.token) refuse('A secret does not belong in this file.\nUse the token key.');
});

const waitSchema = durationSchema.refine((ms) => ms >= 1000, 'Allow at least 1s.');

export const sparkSchema = z.strictObject({
  url: urlSchema.optional().describe('The Spark Connect server, as sc://host:15002. Default: SPARK_REMOTE.'),
  tls: z
    .union([
      z.boolean(),
      z.strictObject({ ca_file: z.string().describe('A PEM file of the authorities to trust.') }),
    ])
    .optional()
    .describe('true to encrypt, or the certificate file to do it with.'),
  token: z
    .string()
    .refine(
      (text) => isSparkVariable(text, /TOKEN$/i) && !VARIABLE.exec(text)?.[4],
      `A token comes from a variable that has SPARK in its name and ends in TOKEN.\nWrite "{{ env_var('SPARK_TOKEN') }}", and set that in the environment or under Secrets in Settings.`,
    )
    .optional()
    .describe(`A bearer token, such as "{{ env_var('SPARK_TOKEN') }}".`),
  conf: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .superRefine((conf, context) => {
      for (const [key, value] of Object.entries(conf)) {
        const refuse = (message: string) => context.addIssue({ code: 'custom', path: [key], message });
        if (Object.hasOwn(FIXED_CONF, key)) refuse('Tarn sets this itself, so that both engines agree.');
        else if (/\{[{%]/.test(String(value)))
          refuse('No template is read here.\nKeep secrets on the cluster.');
      }
    })
    .optional()
    .describe("Spark settings for Tarn's sessions, such as spark.sql.shuffle.partitions."),
  paths: z
    .record(z.string(), z.string().regex(/^(\/|[a-z][\w+.-]*:\/)/i, 'Expected a full path or address.'))
    .optional()
    .describe(
      'Folders or s3:// prefixes that the cluster knows by another name, such as ".: /mnt/shared/shop".',
    ),
  connect_timeout: waitSchema.optional().describe('How long the server may be silent. Default: 1m.'),
  worker_timeout: waitSchema.optional().describe('How long a job may wait for a worker. Default: 10m.'),
});

export type SparkSettings = z.infer<typeof sparkSchema>;
