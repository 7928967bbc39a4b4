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
const measure = fieldOf({
  ...fieldKeys,
  color: color.optional(),
  axis: z.enum(['left', 'right']).optional().describe("Which of a line chart's two value axes to use."),
});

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

const valueAxis = z
  .strictObject({
    label: label.describe("Default: y's label, when there is one y."),
    unit,
    min: z.number().optional().describe('The axis reaches down to at least this.'),
    max: z.number().optional().describe('The axis reaches up to at least this.'),
    scale: z.enum(['linear', 'log']).optional().describe('On a log scale, equal ratios are equal distances.'),
  })
  .default({});

const AGGREGATES = { sum: 'Sum', avg: 'Mean', min: 'Minimum', max: 'Maximum' };

const aggregate = z
  .enum(['sum', 'avg', 'min', 'max', 'count'])
  .optional()
  .describe(
    'Combines the rows that would be drawn in one place. With count, y or value only names the count.',
  );

const cartesian = {
  x: field.describe('The column of categories, numbers or times that y is drawn against.'),
  y: measures,
  series: column.optional().describe('Draws one series for each value of this column.'),
  y_axis: valueAxis.describe('The value axis.'),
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
      kind('line', 'Values along a continuous or ordered x.', {
        ...cartesian,
        aggregate,
        y2_axis: valueAxis.describe('The right axis, for each y with "axis: right".'),
      }),
      kind('area', 'A line that is filled down to zero.', { ...cartesian, aggregate, stacked }),
      kind('bar', 'A bar for each row, in the order of the rows.', {
        ...cartesian,
        aggregate,
        bin: z.number().positive().optional().describe('Makes a histogram: counts x in steps of this size.'),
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
      kind('candlestick', 'The open, high, low and close of each period.', {
        x: field.describe('The time at which the period starts.'),
        open: field.describe('The first price. Its unit and decimals also serve the other three.'),
        high: field.describe('The highest price.'),
        low: field.describe('The lowest price.'),
        close: field.describe('The last price.'),
        volume: field.optional().describe('Drawn as bars along the foot, on a second axis.'),
        lines: z.array(field).max(4).default([]).describe('Lines over the candles, such as moving averages.'),
        y_axis: cartesian.y_axis,
        references: cartesian.references,
        tooltip,
      }),
      kind('pie', 'Parts of a whole.', {
        category: field.describe('The column that names the slices.'),
        value: field.describe('The column that sizes the slices.'),
        aggregate,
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
        aggregate,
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
    {
      error:
        'Expected a chart whose type is line, area, bar, scatter, candlestick, pie, rose, heatmap, kpi or table.',
    },
  )
  .superRefine((chart, context) => {
    const refuse = (key: string, message: string) =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (!('series' in chart || 'y_axis' in chart) || chart.type === 'candlestick') return;
    const several = (chart.type === 'rose' ? chart.value : chart.y).length > 1;
    if (several && chart.series) refuse('series', 'Take series from several columns or from one, not both.');
    if (chart.type === 'rose') return;
    if (chart.y_axis.scale === 'log' && (chart.type === 'bar' || chart.type === 'area')) {
      refuse('y_axis', 'Bars and areas start from zero, which a log scale lacks. Use a line.');
    }
    const onRight = chart.y.filter(({ axis }) => axis === 'right').length;
    if (onRight > 0 && chart.type !== 'line') refuse('y', 'Only a line chart has a right axis.');
    if (onRight === chart.y.length) refuse('y', 'Keep one column on the left axis.');
    if (chart.type !== 'bar') return;
    if (chart.color_by && (several || chart.series)) refuse('color_by', 'This needs a single series.');
    if (chart.error && (several || chart.stacked)) refuse('error', 'This needs one y, and unstacked bars.');
    if (chart.bin && (chart.aggregate !== 'count' || several || chart.series)) {
      refuse('bin', 'This needs "aggregate: count" and a single series.');
    }
  })
  .overwrite((chart) => {
    // A reader must be able to tell a total from a mean.
    if (!('aggregate' in chart) || !chart.aggregate || chart.aggregate === 'count') return chart;
    for (const each of 'value' in chart ? [chart.value] : chart.y) {
      each.label ??= `${AGGREGATES[chart.aggregate]} of ${each.column}`;
    }
    return chart;
  });

export type ChartSpec = z.output<typeof chartSchema>;

/** A chart as its file has it, before defaults are filled in. */
export type WrittenChart = Record<string, unknown>;
