import type { ChartResult, ChartSpec } from '../../../electron/api/contract.ts';

export type { ChartResult, ChartSpec };

export type SpecOf<Type extends ChartSpec['type']> = Extract<ChartSpec, { type: Type }>;
export type CartesianSpec = SpecOf<'line' | 'area' | 'bar' | 'scatter'>;
/** Any chart with an x axis and a value axis. */
export type Framed = CartesianSpec | SpecOf<'candlestick'>;
export type ValueAxis = CartesianSpec['y_axis'];
export type Field = CartesianSpec['x'];
export type Measure = CartesianSpec['y'][number];
export type MarkedField = SpecOf<'heatmap'>['value'];
export type ColorName = NonNullable<Measure['color']>;
export type Row = ChartResult['rows'][number];
export type Cell = Row[number];
export type ColumnKind = ChartResult['columns'][number]['kind'];

/** The colour that each series has had, by its name. */
export type ColorMemory = Map<string, string>;

export interface ChartProps<Spec = ChartSpec> {
  spec: Spec;
  result: ChartResult;
  /** Names the chart for screen readers. */
  label: string;
  /** Kept by the caller from one result to the next, so that a series keeps its colour. */
  colorMemory?: ColorMemory;
}

/** The result does not fit the chart, in a way that the author can put right. */
export class UndrawableError extends Error {}
