import { z } from 'zod';
import { chartSchema } from './chart.ts';

/** The one parameter that Tarn binds by itself. */
export const RUN_DATE = 'run_date';

/** How long a dashboard's query may run, unless its tile asks for more. */
export const TIME_LIMIT_SECONDS = 30;

export const timeoutSchema = z.number().positive().max(600).default(TIME_LIMIT_SECONDS);

const sql = z.string().regex(/\S/, 'Expected a SELECT.');
const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);

const filterSchema = z
  .strictObject({
    name: z
      .string()
      .regex(/^[a-z][a-z0-9_]*$/, 'Use lower-case letters, digits and underscores, starting with a letter.')
      .describe('SQL reads the value as $name.'),
    label: z.string().optional().describe('Shown beside the control. Default: the name.'),
    type: z
      .enum(['select', 'multiselect', 'date', 'number', 'text'])
      .default('select')
      .describe('The control. A multiselect binds a list. An empty control binds NULL.'),
    options: z
      .union([sql, z.array(z.union([z.string(), z.number(), z.boolean()])).min(1)], {
        error: 'Expected a SELECT or a list of values.',
      })
      .optional()
      .describe('A list, or a SELECT of values and, optionally, labels. It may use earlier filters.'),
    all: z.boolean().default(false).describe('Gives a select the choice All, which binds NULL.'),
    default: z
      .union([scalar, z.array(scalar), z.strictObject({ sql: sql.describe('A SELECT of the value.') })], {
        error: 'Expected a value, a list of values, or { sql: SELECT ... }.',
      })
      .optional()
      .describe('The opening value. Default: All where offered, else the first option.'),
  })
  .refine(({ type, options }) => (type === 'select' || type === 'multiselect') === (options !== undefined), {
    error: 'A select or multiselect needs "options", and no other filter takes them.',
  });

const filters = z.array(filterSchema).max(20).default([]);

const tileSchema = z.strictObject({
  title: z.string().min(1).describe('The heading of the tile.'),
  description: z.string().optional().describe('A note under the chart.'),
  summary: z.string().optional().describe('A column whose first value is shown under the title.'),
  width: z.int().min(2).max(12).default(6).describe('Columns of the 12-column grid.'),
  height: z.int().min(80).max(1200).optional().describe('The least height of the tile, in pixels.'),
  timeout: timeoutSchema.describe('Seconds that the query may take.'),
  filters: filters.describe('Filters that only this tile uses, shown inside it.'),
  sql: sql.describe('One SELECT over lake tables. It may use $filter names and $run_date.'),
  chart: chartSchema.describe('How to draw the result.'),
});

export const dashboardSchema = z
  .strictObject({
    title: z.string().min(1).optional().describe('Default: the name of the file.'),
    description: z.string().optional().describe('A line under the title.'),
    order: z.number().optional().describe('Its place in the list, lowest first. Those without one follow.'),
    filters: filters.describe('Controls above the tiles, resolved in this order.'),
    tiles: z.array(tileSchema).max(100).default([]).describe('Laid out left to right, then downwards.'),
  })
  .superRefine((dashboard, context) => {
    const taken = new Set([RUN_DATE]);
    const check = (list: Filter[], path: (string | number)[]) => {
      for (const [index, { name }] of list.entries()) {
        const message = `$${name} is already taken. Give this filter another name.`;
        if (taken.has(name)) context.addIssue({ code: 'custom', path: [...path, index, 'name'], message });
        taken.add(name);
      }
    };
    check(dashboard.filters, ['filters']);
    dashboard.tiles.forEach((tile, index) => check(tile.filters, ['tiles', index, 'filters']));
  });

export type Filter = z.output<typeof filterSchema>;
export type Tile = z.output<typeof tileSchema>;
