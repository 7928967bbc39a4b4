import { z } from 'zod';
import { durationSchema } from '../duration.ts';

const interval = durationSchema.refine((ms) => ms >= 1000, 'An interval is 1s at least.');

const streamOptions = z.strictObject({
  interval: interval.prefault('30s').describe('The time from one micro-batch to the next. Default: 30s.'),
  generator: z
    .string()
    .min(1)
    .optional()
    .describe("The pipeline's generator that feeds the stream when neither kafka nor http is on."),
  generator_interval: interval
    .optional()
    .describe('The interval while the generator is the feed. Default: interval.'),
});

/** `true` stands for the defaults, and `false` for no stream. */
export const streamConfig = z.preprocess(
  (value) => (value === true ? {} : value === false ? undefined : value),
  streamOptions.optional(),
);
