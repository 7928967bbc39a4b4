import { z } from 'zod';

const text = z.string().regex(/\S/, 'A rule needs some text to look for.');

const rule = z
  .strictObject({
    name: text
      .refine((glob) => !glob.startsWith('!'), 'A rule cannot exclude. Leave files out with path.')
      .optional()
      .describe("A glob for the file's name. Case and accents are ignored."),
    content: text
      .optional()
      .describe(
        "Text near the top of the file or of a sheet, or a sheet's name. Case, accents and spacing are ignored.",
      ),
  })
  .refine(({ name, content }) => (name ?? content) !== undefined, 'A rule needs name, content or both.');

export const matchConfig = z
  .array(rule)
  .min(1)
  .describe(
    "Rules that claim a file for this source. Every source's first rule is tried, then every second, and so on.",
  );

export type MatchRule = z.infer<typeof rule>;
