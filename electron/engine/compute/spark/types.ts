export type SparkScalar =
  | 'boolean'
  | 'byte'
  | 'short'
  | 'integer'
  | 'long'
  | 'float'
  | 'double'
  | 'string'
  | 'binary'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'timestamp_ntz'
  | 'calendar_interval'
  | 'year_month_interval'
  | 'day_time_interval'
  | 'variant'
  | 'void'
  | 'unknown';

export type SparkType =
  | { kind: 'scalar'; name: SparkScalar }
  | { kind: 'decimal'; precision: number; scale: number }
  | { kind: 'array'; element: SparkType }
  | { kind: 'map'; key: SparkType; value: SparkType }
  | { kind: 'struct'; fields: SparkColumn[] };

export interface SparkColumn {
  name: string;
  type: SparkType;
}
