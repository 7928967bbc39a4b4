import type { TableReader } from '../agreement.ts';
import type { Sample } from '../process.ts';

/** Builds a workload from nothing. Only the process that does the work is timed. */
export type Build = () => Promise<{ sample: Sample; read: TableReader; output: string }>;
