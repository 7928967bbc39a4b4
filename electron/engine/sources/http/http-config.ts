import { z } from 'zod';
import { durationSchema } from '../../duration.ts';
import { wrapConfig } from './wrap.ts';

const MEGABYTE = 1_000_000;
const MAX_REPLY_BYTES = 250 * MEGABYTE;
const PERIOD_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000 };

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const jsonPath = z
  .string()
  .regex(/^[^.]+(\.[^.]+)*$/, 'Write keys with dots between them, as in data.items.');
const wait = durationSchema.refine((ms) => ms > 0, 'This must be longer than zero.');

const size = z
  .string()
  .regex(/^\d+(\.\d+)? ?[KM]B$/i, 'Write a size such as 500KB or 20MB.')
  .transform((text) => Math.round(Number.parseFloat(text) * (/k/i.test(text) ? 1000 : MEGABYTE)))
  .refine((bytes) => bytes <= MAX_REPLY_BYTES, 'A reply may be 250MB at most.');

const rateLimit = z
  .string()
  .regex(/^[1-9]\d*\/[smh]$/, 'Write requests per second, minute or hour, as in 30/m.')
  .transform((text) => ({ count: Number.parseInt(text, 10), ms: PERIOD_MS[text.slice(-1)] ?? 0 }));

const param = z.string().min(1).describe('The query param that asks for a page.');
const limit = {
  max_pages: z.int().min(1).max(100_000).default(100).describe('A request with more pages fails.'),
};

const pagination = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('page'),
    param: param.default('page'),
    start: z.int().default(1),
    ...limit,
  }),
  z.strictObject({
    type: z.literal('offset'),
    param: param.default('offset'),
    start: z.int().default(0),
    ...limit,
  }),
  z.strictObject({
    type: z.literal('cursor'),
    param: param.default('cursor'),
    path: jsonPath.describe('Where a reply has the next cursor.'),
    ...limit,
  }),
  z.strictObject({
    type: z.literal('next_url'),
    path: jsonPath.describe('Where a reply has the address of the next page.'),
    ...limit,
  }),
  z.strictObject({ type: z.literal('link_header'), ...limit }),
]);

export const httpConfig = z.strictObject({
  enabled: z
    .union([z.boolean(), z.string()])
    .default("{{ var('live', false) }}")
    .describe('Whether runs make requests. Default: only when the param live is true.'),
  url: z
    .string()
    .min(1)
    .describe('The address. Like the other values, it may use var(), env_var(), run_date and item.'),
  for_each: z
    .union([z.string(), z.array(z.union([scalar, z.record(z.string(), z.json())]))])
    .optional()
    .describe('A list. Each item makes one request.'),
  query: z
    .record(z.string(), z.union([scalar, z.array(scalar)]).nullable())
    .default({})
    .describe('Query params. An empty value is left out, and a list is joined with commas.'),
  headers: z
    .record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, 'This cannot name a header.'), scalar.nullable())
    .default({})
    .describe('Request headers. An empty value is left out.'),
  name: z.string().min(1).optional().describe("A reply's _source_file is http/ and then this name."),
  records: jsonPath.optional().describe('Where the records are in a JSON reply. Default: the whole reply.'),
  wrap: wrapConfig
    .optional()
    .describe('One record that stands for the reply, with $reply, $requested_at and $received_at filled in.'),
  pagination: pagination.optional().describe('How to ask for the next page.'),
  rate_limit: rateLimit.optional().describe('The most requests in any second, minute or hour, such as 30/m.'),
  timeout: wait.prefault('20s').describe('The time for one request, to the last byte of its reply.'),
  retries: z
    .strictObject({
      count: z.int().min(0).max(20).default(3),
      delay: durationSchema.prefault('1s').describe('The first wait. Each later one is twice as long.'),
      max_delay: durationSchema.prefault('2m').describe('The longest wait, whatever the server asks for.'),
    })
    .prefault({})
    .describe('What to do after a 429, a server error, a time-out or a broken connection.'),
  max_size: size
    .prefault('25MB')
    .describe('The most that one reply may hold, unpacked and with all its pages.'),
});

export type HttpConfig = z.infer<typeof httpConfig>;
export type Pagination = z.infer<typeof pagination>;

/** One request of a source, with its templates filled in. It holds secrets, so it is never stored or shown. */
export interface HttpRequest {
  /** The `_source_file` of its rows. */
  name: string;
  url: URL;
  headers: Record<string, string>;
  /** The credentials in its address and headers. */
  secrets: string[];
}
