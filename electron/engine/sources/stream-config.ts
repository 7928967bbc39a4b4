import { z } from 'zod';
import { durationSchema } from '../duration.ts';

const streamOptions = z.strictObject({
  interval: durationSchema
    .refine((ms) => ms >= 1000, 'An interval is 1s at least.')
    .prefault('30s')
    .describe('The time from one micro-batch to the next. Default: 30s.'),
  generator: z
    .string()
    .min(1)
    .optional()
    .describe("The pipeline's generator that feeds the stream when neither kafka nor http is on."),
});

/** `true` stands for the defaults, and `false` for no stream. */
export const streamConfig = z.preprocess(
  (value) => (value === true ? {} : value === false ? undefined : value),
  streamOptions.optional(),
);

export type StreamConfig = z.infer<typeof streamOptions>;
