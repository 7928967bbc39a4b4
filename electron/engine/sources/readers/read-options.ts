import { z } from 'zod';

const rows = z.int().min(0).max(1000);

/** How to read a source's files. What is left out is detected for each file. */
export const readOptionsShape = {
  format: z
    .enum(['csv', 'json', 'jsonl', 'parquet', 'spreadsheet'])
    .optional()
    .describe("The format of every file. Default: detected from each file's content."),
  encoding: z
    .string()
    .min(1)
    .optional()
    .describe('The encoding of text files that are neither UTF-8 nor UTF-16, such as windows-1252.'),
  delimiter: z
    .string()
    .transform((text) => (text === '\\t' ? '\t' : text))
    .pipe(z.string().regex(/^[^"\r\n]$/, 'A delimiter is one character, and not a quote or a line end.'))
    .optional()
    .describe('The character between CSV cells. Default: detected.'),
  decimal: z
    .enum(['.', ','])
    .optional()
    .describe('The decimal mark, which settles numbers such as 1.234 and 1,234. Default: detected.'),
  date_order: z
    .enum(['dmy', 'mdy', 'ymd'])
    .optional()
    .describe('The order of day, month and year, which settles dates such as 03/04/2025. Default: detected.'),
  skip_rows: rows.optional().describe('How many rows come above the header, blank ones included.'),
  header_rows: rows
    .max(20)
    .optional()
    .describe('How many rows name the columns: 0 for none, or more than 1 to join them.'),
  footer_rows: rows.optional().describe('How many rows at the end, blank ones aside, are not data.'),
  sheet: z
    .union([z.string().min(1), z.int().min(1)])
    .optional()
    .describe("A workbook's sheet, by name or by position from 1."),
  text_columns: z.array(z.string()).optional().describe('Columns that stay text, whatever they hold.'),
};
