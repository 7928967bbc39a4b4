import { z } from 'zod';

const column = z.string().min(1);
const label = z.string().optional();
const unit = z.string().optional().describe('Shown after values, such as %, °C or USD.');

const color = z
  .enum(['blue', 'orange', 'green', 'purple', 'yellow', 'pink', 'grey', 'good', 'warning', 'bad'])
  .describe('A palette colour or a status colour. Each has a light and a dark form.');

const status = z.enum(['good', 'warning', 'bad']);

const fieldKeys = {
  column: column.describe('A column of the result.'),
  label: label.describe('What to call it. Default: the column name.'),
  unit,
  decimals: z.int().min(0).max(20).optional().describe('Round to this many places. Default: every digit.'),
};

/** A column name, or a mapping that says how to show the column. */
function fieldOf<Shape extends typeof fieldKeys>(shape: Shape) {
  const mapping = z.strictObject(shape);
  const shorthand = column.transform((name) => mapping.parse({ column: name }));
  return z.union([shorthand, mapping], {
    error: `Expected a column name, or a mapping of ${Object.keys(shape).join(', ')}.`,
  });
}

const field = fieldOf(fieldKeys);
const measure = fieldOf({ ...fieldKeys, color: color.optional() });

const measures = z
  .union([measure.transform((one) => [one]), z.array(measure).min(1).max(8)], {
    error: 'Expected a column, or a list of one to eight columns.',
  })
  .describe('The numeric column to draw, or a list with one column for each series.');

const position = z.union([z.number(), z.string(), z.strictObject({ column: fieldKeys.column })], {
  error: 'Expected a number, a date, or { column: name }.',
});

const reference = z
  .strictObject({
    axis: z.enum(['x', 'y']).default('y').describe('The axis that the positions lie on.'),
    at: position.optional().describe("Draws a line. { column: name } takes the first row's value."),
    from: position.optional().describe("Where a band starts. Default: the axis's start."),
    to: position.optional().describe("Where a band ends. Default: the axis's end."),
    label: label.describe('Its name in the legend.'),
    color: color.default('grey').describe('The colour of the line or band.'),
  })
  .refine(({ at, from, to }) => (at === undefined) !== (from === undefined && to === undefined), {
    error: 'Give either "at" for a line, or "from" and "to" for a band.',
  });

const colored = {
  colors: z.record(z.string(), color).optional().describe('Fixed colours for named series or slices.'),
};

const tooltip = z.array(field).default([]).describe('More columns to show in the tooltip.');

const cartesian = {
  x: field.describe('The column of categories, numbers or times that y is drawn against.'),
  y: measures,
  series: column.optional().describe('Draws one series for each value of this column.'),
  y_axis: z
    .strictObject({
      label: label.describe("Default: y's label, when there is one y."),
      unit,
      min: z.number().optional().describe('The axis reaches down to at least this.'),
      max: z.number().optional().describe('The axis reaches up to at least this.'),
    })
    .default({})
    .describe('The value axis.'),
  references: z.array(reference).default([]).describe('Lines and bands to compare the data with.'),
  tooltip,
  ...colored,
};

const stacked = z.boolean().default(false).describe('Piles the series on one another.');

const statusKeys = {
  thresholds: z
    .array(
      z.strictObject({
        from: z.number().optional().describe('Matches values from this one up.'),
        below: z.number().optional().describe('Matches values under this one.'),
        status: status.describe('How to mark the values that match.'),
      }),
    )
    .optional()
    .describe('Marks each value by the first rule that it matches.'),
  status: column.optional().describe('A column of good, warning or bad that marks each value instead.'),
};

function kind<Type extends string, Shape extends z.ZodRawShape>(type: Type, purpose: string, shape: Shape) {
  return z.strictObject({ type: z.literal(type).describe(purpose), ...shape });
}

export const chartSchema = z
  .discriminatedUnion(
    'type',
    [
      kind('line', 'Values along a continuous or ordered x.', cartesian),
      kind('area', 'A line that is filled down to zero.', { ...cartesian, stacked }),
      kind('bar', 'A bar for each row, in the order of the rows.', {
        ...cartesian,
        stacked,
        horizontal: z.boolean().default(false).describe('Lays the bars sideways. x is still the category.'),
        labels: z.boolean().default(false).describe('Writes each value beside its bar.'),
        color_by: column.optional().describe("Colours each row's bar by this column, without grouping rows."),
        error: z
          .strictObject({
            low: column.describe('The column with the lower end.'),
            high: column.describe('The column with the upper end.'),
            label: z.string().default('Range').describe('What the interval is.'),
          })
          .optional()
          .describe('Error bars.'),
      }),
      kind('scatter', 'A point for each row.', cartesian),
      kind('pie', 'Parts of a whole.', {
        category: field.describe('The column that names the slices.'),
        value: field.describe('The column that sizes the slices.'),
        tooltip,
        ...colored,
      }),
      kind('rose', 'Equal sectors, clockwise from the top in the order of the rows.', {
        category: field.describe('The column that names the sectors.'),
        value: measures.describe('The length of each sector. Several columns are stacked outwards.'),
        series: column.optional().describe('Stacks one ring for each value of this column.'),
        tooltip,
        ...colored,
      }),
      kind('heatmap', 'A grid of cells, shaded by value or marked by status.', {
        x: field.describe('The column that names the columns of the grid.'),
        y: field.describe('The column that names the rows of the grid.'),
        value: fieldOf({ ...fieldKeys, ...statusKeys }).describe('The number in each cell.'),
        midpoint: z.number().optional().describe('Shades values under and over this in two colours.'),
        labels: z.boolean().default(false).describe('Writes each value in its cell.'),
        tooltip,
      }),
      kind('kpi', 'One figure, from a result of one row.', {
        value: field.describe('The figure.'),
        previous: field.optional().describe('The figure to compare it with.'),
        change: z.enum(['percent', 'absolute']).default('percent').describe('How to state the difference.'),
        better: z.enum(['higher', 'lower']).optional().describe('Which direction to colour as good.'),
      }),
      kind('table', 'The rows themselves.', {
        columns: z
          .array(fieldOf({ ...fieldKeys, ...statusKeys }))
          .min(1)
          .optional()
          .describe('The columns to show. Default: all of them.'),
      }),
    ],
    { error: 'Expected a chart whose type is line, area, bar, scatter, pie, rose, heatmap, kpi or table.' },
  )
  .superRefine((chart, context) => {
    const refuse = (key: string, message: string) =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (!('series' in chart || chart.type === 'bar')) return;
    const several = (chart.type === 'rose' ? chart.value : chart.y).length > 1;
    if (several && chart.series) refuse('series', 'Take series from several columns or from one, not both.');
    if (chart.type !== 'bar') return;
    if (chart.color_by && (several || chart.series)) refuse('color_by', 'This needs a single series.');
    if (chart.error && (several || chart.stacked)) refuse('error', 'This needs one y, and unstacked bars.');
  });

export type ChartSpec = z.output<typeof chartSchema>;

/** Every result column that the chart reads, and those among them that must be numbers. */
export function chartColumns(chart: ChartSpec): { all: string[]; numeric: string[] } {
  const names = (fields: ({ column: string } | undefined)[]) => fields.map((each) => each?.column);
  const numeric: (string | undefined)[] = [];
  const other = 'tooltip' in chart ? names(chart.tooltip) : [];
  switch (chart.type) {
    case 'pie':
    case 'rose':
      numeric.push(...names([chart.value].flat()));
      other.push(chart.category.column, chart.type === 'rose' ? chart.series : undefined);
      break;
    case 'heatmap':
      numeric.push(chart.value.column);
      other.push(chart.x.column, chart.y.column, chart.value.status);
      break;
    case 'kpi':
      (chart.previous ? numeric : other).push(...names([chart.value, chart.previous]));
      break;
    case 'table':
      for (const each of chart.columns ?? []) {
        (each.thresholds ? numeric : other).push(each.column);
        other.push(each.status);
      }
      break;
    default:
      numeric.push(...names(chart.y));
      other.push(chart.x.column, chart.series);
      for (const place of chart.references.flatMap(({ at, from, to }) => [at, from, to])) {
        if (typeof place === 'object') other.push(place.column);
      }
      if (chart.type === 'bar') {
        numeric.push(chart.error?.low, chart.error?.high);
        other.push(chart.color_by);
      }
  }
  const given = (list: (string | undefined)[]) => list.filter((name) => name !== undefined);
  return { all: given([...numeric, ...other]), numeric: given(numeric) };
}
