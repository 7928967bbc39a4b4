import type { AnySession } from '../compute/any-session.ts';
import type { Session } from '../compute/session.ts';
import type { SparkSession } from '../compute/spark/session.ts';
import type { Engine } from '../engines.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import type { SettledFiles } from './source/inbox-state.ts';
import type { StepRecord } from './record/run-record.ts';
import type { GeneratedFeed } from './source/stream-generator.ts';

/** The one input that a source reads in a micro-batch. */
export type StreamFeed = { kind: 'kafka' | 'http' } | GeneratedFeed;

export interface StepContext {
  lakehouse: Lakehouse;
  session: Session;
  /** This attempt's Spark session, which the first call opens. */
  spark(): Promise<SparkSession>;
  runId: string;
  startedAt: Date;
  fullRefresh: boolean;
  allowHistoryLoss?: boolean;
  reread?: readonly string[];
  oneBatch?: boolean;
  feed?: StreamFeed;
  /** When given, a source loads no other file. */
  settled?: SettledFiles;
  /** Adds to the step's record, at once: what was reported stays there if the step then fails. */
  report(update: Partial<StepRecord>): void;
}

export async function sessionOn(engine: Engine, context: StepContext): Promise<AnySession> {
  return engine === 'spark' ? context.spark() : context.session;
}

export type StepOutcome = Pick<StepRecord, 'rows' | 'isView' | 'version' | 'detail'> & {
  status: 'built' | 'unchanged';
};
