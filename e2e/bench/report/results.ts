import type { Sample } from '../process.ts';

export const CONTENDERS = {
  tarn: 'Tarn',
  careful: 'Tarn, no memo',
  floor: 'Bare DuckDB',
  dbt: 'dbt-duckdb',
  spark: 'PySpark',
  node: 'Node and DuckDB',
};

export type Contender = keyof typeof CONTENDERS;
export type Samples = Partial<Record<Contender, Sample[]>>;

export interface Measure {
  name: string;
  samples: Samples;
  /** The size of the files in the inbox. */
  inputBytes?: number;
  /** Only its steps count, and they are CPU times. */
  isProfile?: boolean;
}

export const NAMES = {
  build: (days: number) => `E-commerce, ${days} ${days === 1 ? 'day' : 'days'}`,
  increment: (day: number) => `Adding day ${day}`,
  memory: (days: number) => `${NAMES.build(days)}, limit of 2 GB`,
  profile: (workload: string) => `${workload}: CPU time`,
  weather: 'Weather',
  idleSample: 'Nothing to do, five pipelines',
  idleDay: 'Nothing to do, e-commerce',
  planning: 'Planning 1,000 models',
  launch: 'Workbench, launch',
  grid: 'Workbench, 10 million rows',
  dashboard: 'Workbench, weather dashboard',
};

export function median(samples: Sample[] | undefined, pick: (sample: Sample) => number | undefined) {
  const values = (samples ?? []).flatMap((sample) => pick(sample) ?? []).sort((a, b) => a - b);
  const [low, high] = [values[Math.ceil(values.length / 2) - 1], values[Math.floor(values.length / 2)]];
  return low === undefined || high === undefined ? undefined : (low + high) / 2;
}

export function ratio(top: number | undefined, bottom: number | undefined) {
  return top === undefined || !bottom ? undefined : top / bottom;
}

/** A new measure takes the place of the saved one of its name, or with `pool` adds its rounds to that one's. */
export function merge(saved: Measure[], measure: Measure, pool = false): Measure[] {
  const earlier = saved.find(({ name }) => name === measure.name);
  if (!earlier) return [...saved, measure];
  const samples = pool ? { ...earlier.samples } : {};
  for (const name of Object.keys(measure.samples) as Contender[])
    samples[name] = [...(samples[name] ?? []), ...(measure.samples[name] ?? [])];
  return saved.map((each) => (each === earlier ? { ...measure, samples } : each));
}
