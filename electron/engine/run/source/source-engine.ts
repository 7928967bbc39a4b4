import type { Snapshot } from '../../lake/snapshot.ts';
import type { SourceStep } from '../../plan/step.ts';
import { readsInbox } from '../../sources/source-config.ts';
import type { SourceContext, SourceRead } from '../../sources/source.ts';
import type { StepContext } from '../step-context.ts';

/** What a step has to do besides loading new inbox files. */
export interface OtherWork {
  hasRequests: boolean;
  hasMessages: boolean;
  rereads: boolean;
}

const KAFKA = 'Tarn reads Kafka topics itself';
const HTTP = 'Tarn makes HTTP requests itself';

/** The read of a step that is meant for Spark. With no result, the local readers take over, and the record says why. */
export async function readOnSpark(
  step: SourceStep,
  context: StepContext,
  reading: SourceContext,
  base: Snapshot | undefined,
  work: OtherWork,
): Promise<SourceRead | undefined> {
  const stayLocal = (staysLocal: string): undefined => {
    context.report({ engine: 'duckdb', staysLocal });
  };
  const obstacle = obstacleOf(step, context, work);
  if (obstacle) return stayLocal(obstacle);
  const { readInboxOnSpark } = await import('../../sources/spark/read-inbox.ts');
  const outcome = await readInboxOnSpark(step.config, reading, {
    open: () => context.spark(),
    scanTable: async () =>
      base ? context.lakehouse.lake.table(step.name).scan(base, await context.spark()) : reading.table.scan(),
  });
  if ('staysLocal' in outcome) return stayLocal(outcome.staysLocal);
  if (work.hasMessages && !outcome.read.loaded) stayLocal(KAFKA);
  return outcome.read;
}

function obstacleOf({ config }: SourceStep, { feed }: StepContext, work: OtherWork): string | undefined {
  if (feed) return { kafka: KAFKA, http: HTTP, generator: 'Tarn makes sample events itself' }[feed.kind];
  if (work.hasRequests) return HTTP;
  if (!readsInbox(config)) return config.kafka ? KAFKA : HTTP;
  if (config.keep === 'cells') return 'Spark does not read the cells of spreadsheets';
  return work.rereads ? 'loaded rows are being read again with new options' : undefined;
}
