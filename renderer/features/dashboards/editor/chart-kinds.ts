import type { ChartPreview, WrittenChart } from '../../../../electron/api/handlers/dashboard-edits.ts';
import type { ChartSpec } from '../../../components/chart/chart-types.ts';

export type Kind = ChartSpec['type'];
export type Columns = ChartPreview['columns'];

/** A field in its long form. Keys that the form does not know, such as thresholds, pass through it. */
export type WrittenField = {
  column: string;
  label?: string;
  unit?: string;
  decimals?: number;
  axis?: string;
};

/** A key of a chart that takes columns. */
export interface Slot {
  key: string;
  label: string;
  role: 'place' | 'measure' | 'any';
  /** How many columns it takes. Default: exactly one. */
  count?: [least: number, most: number];
}

const x: Slot = { key: 'x', label: 'X axis', role: 'place' };
const y: Slot = { key: 'y', label: 'Y axis', role: 'measure', count: [1, 8] };
const category: Slot = { key: 'category', label: 'Category', role: 'place' };
const measure = (key: string, label: string, count?: Slot['count']): Slot => ({
  key,
  label,
  role: 'measure',
  count,
});
const value = measure('value', 'Value');
const FRAMED = ['y_axis', 'references', 'tooltip'];
const CARTESIAN = [...FRAMED, 'series', 'colors'];

/** Each kind's slots, and the other keys that it accepts. */
export const KINDS: Record<Kind, { label: string; slots: Slot[]; keys: string[] }> = {
  line: { label: 'Line', slots: [x, y], keys: [...CARTESIAN, 'aggregate', 'y2_axis'] },
  area: { label: 'Area', slots: [x, y], keys: [...CARTESIAN, 'aggregate', 'stacked'] },
  bar: {
    label: 'Bar',
    slots: [
      { ...x, label: 'Category' },
      { ...y, label: 'Value' },
    ],
    keys: [...CARTESIAN, 'aggregate', 'bin', 'stacked', 'horizontal', 'labels', 'color_by', 'error'],
  },
  scatter: { label: 'Scatter', slots: [x, y], keys: CARTESIAN },
  candlestick: {
    label: 'Candlestick',
    slots: [
      x,
      measure('open', 'Open'),
      measure('high', 'High'),
      measure('low', 'Low'),
      measure('close', 'Close'),
      measure('volume', 'Volume', [0, 1]),
      measure('lines', 'Line', [0, 4]),
    ],
    keys: FRAMED,
  },
  pie: { label: 'Pie', slots: [category, value], keys: ['aggregate', 'colors', 'tooltip'] },
  rose: {
    label: 'Polar rose',
    slots: [category, { ...value, count: [1, 8] }],
    keys: ['series', 'colors', 'tooltip'],
  },
  heatmap: {
    label: 'Heat map',
    slots: [x, { key: 'y', label: 'Y axis', role: 'place' }, value],
    keys: ['aggregate', 'midpoint', 'labels', 'tooltip'],
  },
  kpi: {
    label: 'KPI',
    slots: [value, measure('previous', 'Comparison', [0, 1])],
    keys: ['change', 'better'],
  },
  table: {
    label: 'Table',
    slots: [{ key: 'columns', label: 'Column', role: 'any', count: [0, 100] }],
    keys: [],
  },
};

export function kindOf(chart: WrittenChart): Kind {
  return chart.type as Kind;
}

export function fieldsIn(chart: WrittenChart, key: string): WrittenField[] {
  const fields = [chart[key] ?? []].flat() as (string | WrittenField)[];
  return fields.map((field) => (typeof field === 'string' ? { column: field } : field));
}

/** `base` with `changes` laid over it, less the keys that are left without a value. */
export function patched<T extends object>(base: T, changes: Partial<T>): T {
  return Object.fromEntries(
    Object.entries({ ...base, ...changes }).filter(([, each]) => each !== undefined),
  ) as T;
}

/** Puts fields in a slot, in the shortest form that a file can have. */
export function withFields(
  chart: WrittenChart,
  { key, count = [1, 1] }: Slot,
  fields: WrittenField[],
): WrittenChart {
  const short = fields.map((field) => (Object.keys(field).length === 1 ? field.column : field));
  const isAlwaysList = count[0] === 0 && count[1] > 1;
  return patched(chart, { [key]: short.length > 1 || (isAlwaysList && short.length > 0) ? short : short[0] });
}

/** A column for a slot: the one named like it, else an unused one of the right sort, else any of that sort. */
export function pickColumn({ key, role }: Slot, columns: Columns, used: string[]): string {
  const numbers = columns.filter(({ kind }) => kind === 'number');
  const others = columns.filter(({ kind }) => kind !== 'number');
  const names = { measure: numbers, place: [...others, ...numbers], any: columns }[role].map(
    ({ name }) => name,
  );
  const unused = names.filter((name) => !used.includes(name));
  return unused.find((name) => name.toLowerCase() === key) ?? unused[0] ?? names[0] ?? columns[0]?.name ?? '';
}

/** The same columns and options in another kind of chart, as far as that kind can take them. */
export function withKind(chart: WrittenChart, type: Kind, columns: Columns): WrittenChart {
  const { slots, keys } = KINDS[type];
  const isCounted = chart.aggregate === 'count';
  const carried = (role: Slot['role']) =>
    KINDS[kindOf(chart)].slots
      .flatMap((slot) => (slot.role === role ? fieldsIn(chart, slot.key) : []))
      .map(({ column, label, unit, decimals }) =>
        patched<WrittenField>({ column }, { label, unit, decimals }),
      );
  const pools = {
    place: [...carried('place'), ...(keys.includes('series') ? [] : fieldsIn(chart, 'series'))],
    measure: type === 'candlestick' || (isCounted && !keys.includes('aggregate')) ? [] : carried('measure'),
    any: [],
  };
  let next: WrittenChart = { type };
  const used: string[] = [];
  for (const slot of slots) {
    const [least, most] = slot.count ?? [1, 1];
    const fields: WrittenField[] = pools[slot.role].splice(0, least && (chart.series ? 1 : most));
    if (fields.length < least) fields.push({ column: pickColumn(slot, columns, used) });
    used.push(...fields.map(({ column }) => column));
    next = withFields(next, slot, fields);
  }
  next = patched(next, Object.fromEntries(keys.map((key) => [key, chart[key]])));
  return type === 'bar' || type === 'area' ? withAxis(next, 'y_axis', { scale: undefined }) : next;
}

export type WrittenAxis = { label?: string; unit?: string; scale?: string };

export function axisIn(chart: WrittenChart, key: string): WrittenAxis {
  return chart[key] ?? {};
}

export function withAxis(chart: WrittenChart, key: string, changes: WrittenAxis): WrittenChart {
  const axis = patched(axisIn(chart, key), changes);
  return patched(chart, { [key]: Object.keys(axis).length > 0 ? axis : undefined });
}

/** Counting needs no column of its own, so starting or ceasing to count also changes what is drawn. */
export function withAggregate(
  chart: WrittenChart,
  aggregate: string | undefined,
  columns: Columns,
): WrittenChart {
  const slot = KINDS[kindOf(chart)].slots.find(({ role }) => role === 'measure');
  if (!slot || (aggregate === 'count') === (chart.aggregate === 'count'))
    return patched(chart, { aggregate });
  let name = 'rows';
  while (columns.some((column) => column.name.toLowerCase() === name)) name += '_';
  const column =
    aggregate === 'count'
      ? name
      : pickColumn(
          slot,
          columns,
          fieldsIn(chart, 'x').map((field) => field.column),
        );
  return patched(withFields(chart, slot, [{ column }]), { aggregate, bin: undefined });
}
