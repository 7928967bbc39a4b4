import { type Problem, toFailure } from '../../errors.ts';
import type { Step } from '../../plan/step.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { withSparkOnDemand } from '../sessions.ts';
import { runSource } from './source-step.ts';

/**
 * A source that is switched off is no step of a run, but the models that read it still need its empty table.
 * With no step to fail, a fault comes back as a warning.
 */
export async function createIdleTables(
  lakehouse: Lakehouse,
  steps: readonly Step[],
  runId: string,
): Promise<Problem[]> {
  const context = { lakehouse, runId, startedAt: new Date(), fullRefresh: false, report: () => undefined };
  const warnings: Problem[] = [];
  for (const step of steps) {
    if (step.kind !== 'source') continue;
    try {
      await withSparkOnDemand(lakehouse, undefined, (spark) =>
        lakehouse.database.withSession((session) =>
          runSource({ ...step, engine: 'duckdb', tests: [] }, { ...context, session, spark }),
        ),
      );
    } catch (error) {
      const { message, hint } = toFailure(error);
      warnings.push({ file: step.file, message: `${step.name}: ${message}`, hint });
    }
  }
  return warnings;
}

/** For a run that would otherwise do nothing and say nothing. */
export function switchedOffWarning(step: Step): Problem {
  const { name, file } = step;
  if (step.kind === 'source' && !step.http) {
    return {
      file,
      message: `${name} has no brokers, so it read nothing.`,
      hint: 'Set kafka.brokers, or connections.kafka in tarn.yml.',
    };
  }
  return {
    file,
    message: `${name} is switched off, so it made no request.`,
    hint: 'Run with the param live set to true, or change http.enabled.',
  };
}
